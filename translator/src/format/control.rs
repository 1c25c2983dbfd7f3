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
        self.loops += 1;
        let body = self.block_with(&it.body, true).group();
        self.loops -= 1;
        label + head + body
    }

    /// Whether a block's last expression has a `;` that stays. That `;` means nothing, but Rust
    /// programmers write one after what is done only for its effect.
    pub(super) fn keeps_last_semicolon(&self, block: &Block) -> bool {
        let Some(last) = &block.value else { return false };
        let is_word = |expr: &Expr, words: &[&str]| matches!(&expr.kind, ExprKind::Path(path) if words.contains(&&*path.name.text));
        let is_statement = match &last.kind {
            ExprKind::Assign(..) | ExprKind::MethodCall(_) | ExprKind::Jump(_) => true,
            ExprKind::Call(callee, _) => is_word(callee, &FORMAT_WORDS),
            _ => is_word(last, &["return"]),
        };
        (is_statement || self.loops > 0) && self.find(";", last.span.end, block.span.end).is_some()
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
