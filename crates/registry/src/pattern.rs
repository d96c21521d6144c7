//! Names of command families, written as the specification writes them: `glColor{3,4}{f,ub}[v]`.

/// One member of a family.
#[derive(Clone, Default)]
pub struct Member {
    pub name: String,
    /// What was taken from each `{..}` and `[..]`, in order.
    pub choices: Vec<String>,
}

pub fn expand(pattern: &str) -> Vec<Member> {
    let mut members = vec![Member::default()];
    let mut rest = pattern;
    while let Some(open) = rest.find(['{', '[']) {
        let close = rest.find(['}', ']']).unwrap_or(rest.len() - 1);
        let optional = rest[open..].starts_with('[').then_some("");
        let choices: Vec<&str> = optional.into_iter().chain(rest[open + 1..close].split(',')).collect();
        let extend = |member: &Member, choice: &str| Member {
            name: format!("{}{}{choice}", member.name, &rest[..open]),
            choices: member.choices.iter().cloned().chain([choice.to_owned()]).collect(),
        };
        members = members.iter().flat_map(|member| choices.iter().map(|choice| extend(member, choice))).collect();
        rest = &rest[close + 1..];
    }
    members.iter_mut().for_each(|member| member.name.push_str(rest));
    members
}

impl Member {
    /// Replaces `$1`, `$2` and so on with this member's choices, and `$0` with its name.
    pub fn substitute(&self, text: &str) -> String {
        let replace = |text: String, (index, choice): (usize, &String)| text.replace(&format!("${index}"), choice);
        [&self.name].into_iter().chain(&self.choices).enumerate().fold(text.to_owned(), replace)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_family_expands_to_every_combination() {
        let members = super::expand("glColor{3,4}f[v]EXT");
        let names: Vec<_> = members.iter().map(|member| member.name.as_str()).collect();
        assert_eq!(names, ["glColor3fEXT", "glColor3fvEXT", "glColor4fEXT", "glColor4fvEXT"]);
        assert_eq!(members[3].substitute("$1 $2"), "4 v");
    }
}
