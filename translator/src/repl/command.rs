//! The inputs that start with a colon.

/// The name, the argument and the purpose of each command. Any start of a name will do.
pub(super) const COMMANDS: [(&str, &str, &str); 5] = [
    (":type", "EXPR", "show an expression's effects and type, without running it"),
    (":load", "FILE", "add the declarations of a file; `main` then runs it"),
    (":reset", "", "forget all declarations"),
    (":help", "", "show this list"),
    (":quit", "", "leave, as Ctrl-D does"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Type(&'a str),
    Load(&'a str),
    Reset,
    Help,
    Quit,
    /// An unknown name, or a known one with an argument too many or too few.
    Malformed,
}

impl<'a> Command<'a> {
    /// Gives `None` for Elab code.
    pub fn parse(text: &'a str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| text.starts_with(':'))?;
        let (word, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let mut names = COMMANDS.iter().map(|(name, ..)| *name);
        let name = names.find(|name| word.len() > 1 && name.starts_with(word));
        Some(match (name.unwrap_or(word), argument.trim()) {
            (":type", expr) if !expr.is_empty() => Self::Type(expr),
            (":load", file) if !file.is_empty() => Self::Load(file),
            (":reset", "") => Self::Reset,
            (":help", "") => Self::Help,
            (":quit", "") => Self::Quit,
            _ => Self::Malformed,
        })
    }
}

/// The answer to `:help`.
pub fn help() -> String {
    let commands =
        COMMANDS.map(|(name, argument, purpose)| format!("  {name:7}{argument:6}{purpose}\n"));
    format!(
        "Type a declaration or an expression. An unfinished one goes on in the next line.\n\
         Tab completes, and Ctrl-C drops the input or stops the evaluation.\n{}",
        commands.concat()
    )
}
