//! Removes the functions and handlers that no root reaches, and numbers the rest in the order found.
//! Now and then it does the same for variables, which keep their order.

use super::{FuncId, Function, Handler, HandlerId, Program, Role, Var};
use crate::index::{Id, Table};
use crate::lean::Consume;

/// The table of variables is left alone until it is this many times as long as the code.
const VARIABLES_PER_STATEMENT: usize = 4;

/// Old indices in their new order, and the way back.
struct Order<I> {
    old: Vec<I>,
    new: Table<I, Option<I>>,
}

impl<I: Id> Order<I> {
    fn new(count: usize) -> Self {
        Self { old: Vec::new(), new: (0..count).map(|_| None).collect() }
    }

    fn renumber(&mut self, id: &mut I) {
        *id = *self.new[*id].get_or_insert_with(|| {
            self.old.push(*id);
            I::new(self.old.len() - 1)
        });
    }
}

impl Program {
    /// Removes what a pass has made unreachable, and in a debug build checks the rest.
    pub fn finish_pass(&mut self, _pass: &str) {
        self.sweep();
        self.compact_variables();
        #[cfg(feature = "inspect")]
        if cfg!(debug_assertions) {
            self.check_after(_pass);
        }
    }

    /// Each pass that copies code makes new variables, and leaves the old ones in the table.
    fn compact_variables(&mut self) {
        if !self.calls.is_empty() || self.vars.len() <= VARIABLES_PER_STATEMENT * self.size() {
            return;
        }
        let mut new: Table<Var, Option<Var>> = self.vars.ids().map(|_| None).collect();
        self.each_variable(&mut |var| new[*var] = Some(*var));
        let old = std::mem::take(&mut self.vars);
        for (var, variable) in old.iter() {
            new[var] = new[var].map(|_| self.vars.push(variable.clone()));
        }
        self.each_variable(&mut |var| *var = new[*var].expect("it was found before"));
    }

    fn each_variable(&mut self, visit: &mut dyn FnMut(&mut Var)) {
        for function in self.functions.values_mut() {
            function.params.iter_mut().each(&mut *visit);
            function.body.each_variable_mut(visit);
            for (mut var, mut frame) in std::mem::take(&mut function.frames) {
                visit(&mut var);
                frame.live.iter_mut().each(&mut *visit);
                function.frames.insert(var, frame);
            }
        }
    }

    fn sweep(&mut self) {
        let mut function_order = Order::new(self.functions.len());
        let mut handler_order = Order::new(self.handlers.len());
        let mut functions: Table<FuncId, Function> = Table::default();
        let mut handlers: Table<HandlerId, Handler> = Table::default();
        self.main
            .iter_mut()
            .chain(&mut self.host.functions)
            .chain(self.host.machines.iter_mut().flat_map(|it| [&mut it.start, &mut it.resume]))
            .each(|root| function_order.renumber(root));
        loop {
            if let Some(&old) = handler_order.old.get(handlers.len()) {
                let mut handler = self.handlers[old].clone();
                let replay =
                    if let Role::Port { replay } = &mut handler.role { Some(replay) } else { None };
                let clauses = handler.clauses.iter_mut().map(|clause| &mut clause.function);
                for function in
                    clauses.chain(&mut handler.on_return).chain(&mut handler.on_exit).chain(replay)
                {
                    function_order.renumber(function);
                }
                handlers.push(handler);
            } else if let Some(&old) = function_order.old.get(functions.len()) {
                let body = std::mem::take(&mut self.functions[old].body);
                let mut function = Function { body, ..self.functions[old].clone() };
                function.body.each_expr_mut(|expr, bound| {
                    expr.op.function_mut().into_iter().each(|id| function_order.renumber(id));
                    expr.op.handler_mut().into_iter().each(|id| handler_order.renumber(id));
                    if let Some(frame) = bound.and_then(|var| function.frames.get_mut(&var)) {
                        function_order.renumber(&mut frame.rest);
                    }
                });
                functions.push(function);
            } else {
                break;
            }
        }
        (self.functions, self.handlers) = (functions, handlers);
    }
}
