"""`ferrogl compare`, on files that other encoders wrote."""

import struct
import zlib
from pathlib import Path

import pytest
from PIL import Image
from support import FERROGL, call, pixel

SIZE = 9
GREYS = [[(x * 3 + y * 7) % 16 * 17 for x in range(SIZE)] for y in range(SIZE)]
# The first column and row of each pass, and its steps.
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]


def picture():
    return Image.frombytes("L", (SIZE, SIZE), bytes(value for row in GREYS for value in row))


def write_interlaced(path, sample_bytes, size=SIZE):
    rows = [row[x::across] for x, y, across, down in ADAM7 for row in GREYS[y::down]]
    data = b"".join(b"\0" + b"".join(bytes([value]) * sample_bytes for value in row) for row in rows)
    header = struct.pack(">IIBBBBB", size, size, 8 * sample_bytes, 0, 0, 0, 1)
    chunks = [b"IHDR" + header, b"IDAT" + zlib.compress(data), b"IEND"]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def compare(*options, status):
    done = call(FERROGL, "compare", "a.png", "b.png", *options, status=status)
    return done.stdout + done.stderr


@pytest.mark.parametrize("kind", ["L", "LA", "P", "RGB", "RGBA", 1, 2])
def test_every_kind_of_file_is_read_to_the_pixel(kind):
    if isinstance(kind, int):
        write_interlaced("a.png", sample_bytes=kind)
    else:
        picture().convert(kind).save("a.png")
    other = picture().convert("RGB")
    other.save("b.png")
    assert compare(status=0) == "0 of 81 pixels differ\n"
    other.putpixel((5, 0), (255, 250, 255))
    other.save("b.png")
    assert "1 of 81 pixels differ, from (5, 0) to (5, 0); the largest difference is 5" in compare(status=1)
    compare("--tolerance", 5, status=0)


def test_the_difference_picture_marks_what_differs_or_is_missing():
    picture().save("a.png")
    picture().crop((0, 0, 8, SIZE)).save("b.png")
    assert "the sizes differ, 9x9 and 8x9" in compare("--diff", "d.png", status=1)
    assert (pixel("d.png", 8, 0), pixel("d.png", 0, 0)) == ((255, 0, 0), (0, 0, 0))


def test_a_file_that_is_no_picture_is_named():
    picture().save("a.png")
    assert "cannot read b.png: No such file" in compare(status=2)
    for contents in b"", b"GIF89a" * 9, Path("a.png").read_bytes()[:60]:
        Path("b.png").write_bytes(contents)
        assert "cannot read b.png as a PNG" in compare(status=2)
    write_interlaced("b.png", sample_bytes=1, size=200_000)
    assert "too large" in compare(status=2)
