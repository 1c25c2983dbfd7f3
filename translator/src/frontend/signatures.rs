//! The text of `check --types`.

use super::Analysis;
use crate::resolve::ModuleId;

impl Analysis {
    /// The signature of each top-level binding, one to a line, inside lines for its modules.
    pub fn signatures(&self) -> String {
        let mut text = String::new();
        let mut open = Vec::new();
        for signature in &self.facts.signatures {
            self.move_to(&self.nesting(signature.module), &mut open, &mut text);
            text += &line(open.len(), &signature.text);
        }
        self.move_to(&[], &mut open, &mut text);
        text
    }

    /// A module and those around it, outermost first, without that of the entry file.
    fn nesting(&self, module: ModuleId) -> Vec<ModuleId> {
        let parent = |&module: &ModuleId| self.facts.scopes.modules[module].parent;
        let mut modules: Vec<_> = std::iter::successors(Some(module), parent).collect();
        modules.pop();
        modules.reverse();
        modules
    }

    fn move_to(&self, wanted: &[ModuleId], open: &mut Vec<ModuleId>, text: &mut String) {
        while !wanted.starts_with(open) {
            open.pop();
            *text += &line(open.len(), "}");
        }
        for &module in &wanted[open.len()..] {
            let name = &self.facts.scopes.modules[module].name.text;
            *text += &line(open.len(), &format!("mod {name} {{"));
            open.push(module);
        }
    }
}

fn line(depth: usize, text: &str) -> String {
    format!("{}{text}\n", "    ".repeat(depth))
}
