//! Loops and jumps.

use super::{Layout, Printer};
use crate::syntax::*;

impl<'a> Printer<'a> {
    pub(super) fn looping(&mut self, it: &'a Loop) -> Layout<'a> {
        let label =
            it.label.as_ref().map_or_else(Layout::empty, |it| Layout::text("'") + &*it.text + ": ");
        let head = match &it.head {
            LoopHead::Forever => Layout::text("loop "),
            LoopHead::While(condition) => Layout::text("while ") + self.expr(condition) + " ",
            LoopHead::For(pattern, source) => {
                Layout::text("for ") + self.pattern(pattern) + " in " + self.expr(source) + " "
            }
            LoopHead::Once => Layout::empty(),
        };
        label + head + self.block(&it.body).group()
    }

    pub(super) fn jump(&mut self, Jump { word, label, value }: &'a Jump) -> Layout<'a> {
        let keyword = Layout::text(word.text.trim_end_matches('!'));
        let head = label.iter().fold(keyword, |head, label| head + " '" + &*label.text);
        // `return(x)` may be a call, and stays as it is.
        let gap = |value: &Expr| {
            let is_call = value.span.start <= word.span.end
                && self.text[word.span.end as usize..].starts_with('(');
            if is_call { "" } else { " " }
        };
        match value {
            Some(value) => head + gap(value) + self.expr(value),
            None => head,
        }
    }
}
