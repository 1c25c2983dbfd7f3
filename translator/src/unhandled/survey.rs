//! What a program can reach, and what is known of its rows.

use super::escapes::Escapes;
use crate::index::{Map, Set};
use crate::ir::{
    ClauseKind, End, Expr, FuncId, HandlerId, LabelId, Op, Program, Role, Scope, Ty, Type, Var,
};
use crate::lean::{Consume, PushAll, Sort};
use crate::source::Sources;
use crate::typed;

pub struct Survey<'a> {
    pub core: &'a Program,
    pub sources: &'a Sources,
    pub functions: Set<FuncId>,
    pub handlers: Set<HandlerId>,
    /// The functions that run outside all of the program's handlers, apart from the exports.
    pub outermost: Set<FuncId>,
    /// The code of each closure that is an argument of a higher-order operation.
    pub arguments: Map<Var, FuncId>,
    /// The parameters of the elaborations' clauses, which stand for those arguments.
    pub parameters: Set<Var>,
    /// How many places make a closure of each type, not counting arguments.
    pub closure_counts: Map<Ty, usize>,
    /// The labels that have a row among their arguments, or inside one.
    pub with_rows: Set<LabelId>,
    /// The types of the functions, handlers and elaborations whose rows may be wrong.
    pub distrusted: Set<Ty>,
    /// The higher-order labels whose arguments may have the wrong row.
    pub distrusted_arguments: Set<LabelId>,
    /// Only a value that escapes can get a wrong row. Empty until rows are distrusted.
    pub escapes: Escapes,
    /// The label of unwindings, which handlers have a clause for although no row shows it.
    pub unwind: Option<LabelId>,
    /// The resumptions that their clauses only call, and under no scope of the program's.
    pub called_on_the_spot: Set<Var>,
    /// The variables that are bound to a handler where it is written.
    pub written_handlers: Map<Var, HandlerId>,
    with_row_params: Set<LabelId>,
    rows: Map<FuncId, Vec<LabelId>>,
}

impl<'a> Survey<'a> {
    pub fn of(core: &'a Program, typed: &typed::Program, sources: &'a Sources) -> Self {
        let labels: Map<_, _> =
            core.labels.iter().map(|(id, it)| ((it.effect, it.arguments.clone()), id)).collect();
        let rows = core.rows.iter().map(|(&function, row)| {
            let mut row = row.iter().filter_map(|it| labels.get(it).copied()).collect_vec();
            row.order();
            (function, row)
        });
        let mut survey = Survey {
            core,
            sources,
            functions: core.roots().collect(),
            handlers: Set::default(),
            outermost: core.main.into_iter().collect(),
            arguments: Map::default(),
            parameters: Set::default(),
            closure_counts: Map::default(),
            with_rows: Set::default(),
            distrusted: Set::default(),
            distrusted_arguments: Set::default(),
            escapes: Escapes::default(),
            unwind: typed
                .unwinding
                .as_ref()
                .and_then(|it| labels.get(&(it.effect, [].into())).copied()),
            called_on_the_spot: Set::default(),
            written_handlers: Map::default(),
            with_row_params: Set::default(),
            rows: rows.collect(),
        };
        for (id, label) in core.labels.iter() {
            let has_row_param = typed.effects[label.effect].params.len() > label.arguments.len();
            if has_row_param {
                survey.with_row_params.insert(id);
            }
            if has_row_param || label.arguments.iter().any(|&ty| has_row(core, typed, ty)) {
                survey.with_rows.insert(id);
            }
        }
        let mut unseen = core.roots().collect_vec();
        while let Some(function) = unseen.pop() {
            let mentioned = survey.visit(function);
            unseen.push_all(mentioned.into_iter().filter(|&other| survey.functions.insert(other)));
        }
        survey.called_on_the_spot = survey.resumptions_called_on_the_spot();
        survey
    }

    /// A loop or a `defer` moves such a call to another function, where a capture is the same variable.
    fn resumptions_called_on_the_spot(&self) -> Set<Var> {
        let (core, mut kept) = (self.core, Set::default());
        let stays = |expr: &Expr, place: usize, var: Var| match expr.op {
            Op::Apply => place == 0,
            Op::Call(callee) => core.functions[callee].params[place] == var,
            Op::Under(Scope::Known(id), body, _) => {
                core.handlers[id].labels == self.unwind.as_slice()
                    && core.functions[body].params.contains(&var)
            }
            _ => false,
        };
        for body in self.functions.iter().map(|&it| &core.functions[it].body) {
            body.each_expr(|expr, _| {
                let vars =
                    expr.args.iter().enumerate().filter_map(|(at, it)| Some((at, it.var()?)));
                kept.extend(vars.filter(|&(place, var)| !stays(expr, place, var)).map(|it| it.1));
            });
            body.each_block(&mut |block| {
                if !matches!(block.end, End::Tail(_)) {
                    kept.extend(block.end.operands().iter().filter_map(|it| it.var()));
                }
            });
        }
        let handlers = self.handlers.iter().map(|&id| &core.handlers[id]);
        let clauses = handlers.filter(|it| it.role == Role::Handler).flat_map(|it| &it.clauses);
        let resumptions =
            clauses.filter(|it| it.kind == ClauseKind::Control).map(|it| core.continuation(it));
        resumptions.filter(|it| !kept.contains(it)).collect()
    }

    /// Gives the functions that this one mentions.
    fn visit(&mut self, function: FuncId) -> Vec<FuncId> {
        let core = self.core;
        let (mut mentioned, mut closures) = (Vec::new(), Map::default());
        core.functions[function].body.each_expr(|expr, bound| {
            mentioned.push_all(expr.op.function());
            if let Some(id) = expr.op.handler().filter(|&id| self.handlers.insert(id)) {
                let handler = &core.handlers[id];
                mentioned.push_all(handler.functions());
                for clause in handler.clauses.iter().filter(|_| handler.role == Role::Elaboration) {
                    let params = &core.functions[clause.function].params;
                    self.parameters.extend(handler.split(params).rest);
                }
            }
            match (expr.op, bound) {
                (Op::Global(value), _) => _ = self.outermost.insert(value),
                (Op::Handler(id), Some(var)) => _ = self.written_handlers.insert(var, id),
                (Op::Closure(code), Some(var)) => _ = closures.insert(var, code),
                (Op::Perform(operation, _), _) if core.is_higher_order(operation) => {
                    let thunks = expr.args.iter().filter_map(|it| it.var());
                    self.arguments.extend(thunks.map(|var| (var, closures[&var])));
                }
                _ => {}
            }
        });
        for &var in closures.keys().filter(|var| !self.arguments.contains_key(var)) {
            *self.closure_counts.entry(core.vars[var].ty).or_default() += 1;
        }
        mentioned
    }

    /// For the body of a `handle`, the labels handled. For that of an `elab`, the target.
    pub fn row(&self, function: FuncId) -> &[LabelId] {
        self.rows.get(&function).map_or(&[], |row| row)
    }

    pub fn target(&self, elaboration: HandlerId) -> &[LabelId] {
        let clause = self.core.handlers[elaboration].clauses.first();
        clause.map_or(&[], |clause| self.row(clause.function))
    }

    /// Distrusts whatever code an operation of a label with rows can take or give.
    pub fn distrust_rows_in_labels(&mut self) {
        let mut passed = Vec::new();
        for operation in self.core.operations.values() {
            let label = &self.core.labels[operation.label];
            if self.with_row_params.contains(&operation.label) {
                passed.push(operation.result);
                passed.push_all(operation.params.iter().map(|&param| match label.higher_order {
                    true => self.core.types.signature(param).1,
                    false => param,
                }));
                self.distrusted_arguments.insert(operation.label);
            }
            if self.with_rows.contains(&operation.label) {
                passed.extend(label.arguments.iter());
            }
        }
        self.distrusted = self.code_within(passed);
        self.escapes = Escapes::of(self);
    }

    /// The types of the functions, handlers and elaborations that these types hold, take or give.
    pub fn code_within(&self, mut types: Vec<Ty>) -> Set<Ty> {
        let mut found = Set::default();
        while !types.is_empty() {
            for ty in self.core.types.held_within(std::mem::take(&mut types)) {
                let whole = self.core.types.get(ty);
                if matches!(whole, Type::Function(..) | Type::Handler(..) | Type::Elaboration(..))
                    && found.insert(ty)
                {
                    types.push_all(whole.parts());
                }
            }
        }
        found
    }
}

/// Whether the type had a row before Core left it out.
fn has_row(core: &Program, typed: &typed::Program, ty: Ty) -> bool {
    match core.types.get(ty) {
        Type::Function(..) | Type::Handler(..) | Type::Elaboration(..) => true,
        Type::Data(id, arguments)
            if typed
                .data
                .get(typed::DataId(id.0))
                .is_some_and(|it| it.params.len() > arguments.len()) =>
        {
            true
        }
        other => other.parts().into_iter().any(|part| has_row(core, typed, part)),
    }
}
