//! The text of `check --types`.

use super::Analysis;
use crate::infer::MethodFacts;
use crate::lean::Consume;
use crate::resolve::ModuleId;

impl Analysis {
    /// The signature of each top-level binding and each method, one to a line, inside lines for
    /// its modules and its `impl`.
    pub fn signatures(&self) -> String {
        let mut text = String::new();
        let mut open = Vec::new();
        let methods = self.facts.members.methods.iter().filter(|it| self.sources.is_own(it.name));
        let methods = methods.collect_vec();
        let mut blocks = methods.chunk_by(|one, next| one.owner == next.owner).peekable();
        for signature in self.facts.signatures.iter().map(Some).chain([None]) {
            // Variables are numbered in the order of their declarations.
            let is_earlier = |block: &&[&MethodFacts]| {
                signature.is_none_or(|it| block[0].variable < it.variable)
            };
            while let Some(block) = blocks.next_if(is_earlier) {
                let modules = block[0].module.map_or(Vec::new(), |module| self.nesting(module));
                self.move_to(&modules, &mut open, &mut text);
                text +=
                    &line(open.len(), &format!("impl {} {{", self.sources.text(block[0].owner)));
                text.extend(block.iter().map(|method| line(open.len() + 1, &method.signature)));
                text += &line(open.len(), "}");
            }
            if let Some(signature) = signature {
                self.move_to(&self.nesting(signature.module), &mut open, &mut text);
                text += &line(open.len(), &signature.text);
            }
        }
        self.move_to(&[], &mut open, &mut text);
        text
    }

    /// A module and those around it, outermost first, without that of the entry file.
    fn nesting(&self, module: ModuleId) -> Vec<ModuleId> {
        let parent = |&module: &ModuleId| self.facts.scopes.modules[module].parent;
        let mut modules = std::iter::successors(Some(module), parent).collect_vec();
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
