//! `--expect` and `--update`.

use std::path::{Path, PathBuf};

use capture::{Difference, FAILED, Picture};

use super::{Events, Options};
use crate::{Result, say};

/// Judges the last frame, and returns the exit status.
pub fn check(last_frame: &Path, expected: &Path, events: &Events, options: &Options) -> Result<u8> {
    let actual = Picture::read(last_frame)?;
    let name = expected.display();
    let actual_path = beside(expected, "actual");
    let diff_path = beside(expected, "diff");
    // A wrong size, or a call that the user did not have in mind, shows that this is not the picture that was meant.
    if let Some(end) = events.last_frame_end {
        say(format_args!(
            "frame {} is {}x{}, and {} ended it",
            events.frames,
            actual.width,
            actual.height,
            end.calls()
        ));
    }
    // Those of an earlier run would mislead.
    for stale in [&actual_path, &diff_path] {
        _ = std::fs::remove_file(stale);
    }
    if options.update {
        if let Some(folder) = expected.parent() {
            std::fs::create_dir_all(folder).map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
        }
        actual.write_opaque(expected)?;
        say(format_args!("wrote {name}"));
        return Ok(0);
    }
    if !expected.exists() {
        say(format_args!("{name} does not exist; --update creates it"));
        actual.write_opaque(&actual_path)?;
        say(format_args!("wrote {}", actual_path.display()));
        return Ok(FAILED);
    }
    let expected = Picture::read(expected)?;
    let difference = Difference::between(&actual, &expected, options.tolerance);
    if difference.is_match() {
        say(format_args!("the last frame matches {name}"));
        return Ok(0);
    }
    say(format_args!("the last frame does not match {name}: {difference}"));
    actual.write_opaque(&actual_path)?;
    difference.write(&diff_path)?;
    say(format_args!("wrote {} and {}; --update accepts the new picture", actual_path.display(), diff_path.display()));
    Ok(FAILED)
}

/// `gears.KIND.png` for `gears.png`.
fn beside(expected: &Path, kind: &str) -> PathBuf {
    expected.with_extension(format!("{kind}.png"))
}
