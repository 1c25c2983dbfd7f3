//! Lets fusion follow calls of unknown closures, by defunctionalising the closures that matter to
//! it.
//!
//! ```text
//! let f = fn() { ask() + n };        let f = Pack#1(n);
//! ..                            =>   ..
//! f()                                call(f)
//!                                    fn call(f) { match f { Pack#1(n) => ask() + n, _ => f() } }
//! ```
//!
//! Each closure that performs one of the effects being fused is *packed*: it becomes a tag with its
//! captures. Every call at its type then goes to a *dispatcher*, which switches on the tag and
//! calls by name, and so can be copied like any other function.
//!
//! Unlike in `optimise::defunctionalise`, the type does not change, and other closures of it stay
//! closures. So this also works where the runtime makes some of them.

use super::Fuser;
use super::plan::Site;
use crate::index::{Map, Set};
use crate::ir::effects::{Obstacles, Performs};
use crate::ir::*;
use crate::lean::Consume;

/// The closures of one type.
#[derive(Default)]
struct Family {
    /// A tag, its function, and how many of that function's parameters are captures.
    packed: Vec<(u32, FuncId, usize)>,
    /// What those that stay closures do, if there are any.
    others: Option<Performs>,
}

impl Fuser<'_, '_> {
    pub(super) fn pack_closures(&mut self, sites: &Set<Site>, labels: &[LabelId]) {
        let mut families: Map<Ty, Family> = Map::default();
        self.pack_continuations(sites, &mut families);
        let (existing, mut tags) = (self.program().functions.ids(), Map::default());
        for id in self.program().functions.ids() {
            let mut body = std::mem::take(&mut self.program_mut().functions[id].body);
            let by_name = self.arguments_by_name(&body);
            body.each_expr_mut(|expr, bound| {
                let (Op::Closure(function), Some(var)) = (expr.op, bound) else { return };
                let (program, performs) =
                    (&mut *self.optimiser.program, self.effects.function(function));
                let ty = program.vars[var].ty;
                let family = families.entry(ty).or_default();
                if performs.among(program, labels).next().is_none()
                    || program.host.types.contains(&ty)
                    || by_name.contains(&var)
                {
                    return family.others.get_or_insert_default().extend(performs);
                }
                expr.op = Op::Pack(*tags.entry((function, ty)).or_insert_with(|| {
                    let tag = program.new_tag();
                    family.packed.push((tag, function, expr.args.len()));
                    tag
                }));
            });
            self.program_mut().functions[id].body = body;
        }
        families.retain(|_, family| !family.packed.is_empty());

        let dispatchers: Map<_, _> =
            families.into_iter().map(|(ty, family)| (ty, self.dispatcher(ty, family))).collect();
        for id in existing.filter(|_| !dispatchers.is_empty()) {
            let mut body = std::mem::take(&mut self.program_mut().functions[id].body);
            body.each_expr_mut(|expr, _| {
                if expr.op == Op::Apply {
                    expr.op = dispatchers
                        .get(&self.program().type_of(expr.applied_closure()))
                        .map_or(Op::Apply, |&dispatcher| Op::Call(dispatcher));
                }
            });
            self.program_mut().functions[id].body = body;
        }
    }

    /// The thunks that `body` passes to higher-order operations. The runtime calls them itself, so
    /// they cannot be packed.
    fn arguments_by_name(&self, body: &Block) -> Set<Var> {
        let mut arguments = Set::default();
        body.each_expr(|expr, _| {
            if matches!(expr.op, Op::Perform(operation, _) if self.program().is_higher_order(operation)) {
                arguments.extend(expr.args.iter().filter_map(|arg| arg.var()));
            }
        });
        arguments
    }

    /// The continuations of the ports that are being fused will be packed; all others stay closures.
    fn pack_continuations(&mut self, sites: &Set<Site>, families: &mut Map<Ty, Family>) {
        for id in self.program().handlers.ids() {
            let Handler { role, labels, clauses, .. } = self.program().handlers[id].clone();
            let is_packed = matches!(role, Role::Port { .. })
                && sites.iter().any(|&(handler, _)| handler == id);
            let is_waited_for = |&(handler, body): &Site| {
                let mut own = self.effects.function(body).among(self.program(), &labels);
                handler == id && own.any(|it| it.obstacles.has_any(Obstacles::AFTER_PORT))
            };
            let has_pending = is_packed && sites.iter().any(is_waited_for);
            if has_pending {
                self.declare_pending(id);
            }
            for clause in clauses.iter().filter(|clause| clause.kind == ClauseKind::Control) {
                let ty = self.program().continuation_type(clause);
                let (family, performs) =
                    (families.entry(ty).or_default(), self.effects.continuations(id, ty).clone());
                if !is_packed {
                    family.others.get_or_insert_default().extend(&performs);
                } else if !self.continuations.port_tags.contains_key(&(id, ty)) {
                    let (tag, (function, captures)) = (
                        self.program_mut().new_tag(),
                        self.port_continuation(
                            id,
                            self.program().operations[clause.operation].result,
                        ),
                    );
                    self.effects.assume(function, performs);
                    self.continuations.port_tags.insert((id, ty), tag);
                    family.packed.push((tag, function, captures));
                }
            }
            if has_pending {
                self.write_pending(id);
            }
        }
    }

    fn dispatcher(&mut self, ty: Ty, Family { packed, others }: Family) -> FuncId {
        self.optimiser.count("pack closures");
        let program = self.program_mut();
        let (arguments, result) = program.types.signature(ty);
        let (closure, arguments) = (program.named("function", ty), program.temporaries(&arguments));
        let params = [&[closure], &arguments[..]].concat();
        let arm = |(tag, function, captures): (u32, FuncId, usize)| {
            let captures = program.functions[function].params[..captures].to_vec();
            let fields = program.all_like(&captures);
            let body = End::Tail(Op::Call(function).of(fields.iter().chain(&arguments))).into();
            Arm { test: Test::Packed(tag), fields, body }
        };
        let default = others.as_ref().map(|_| Box::new(End::Tail(Op::Apply.of(&params)).into()));
        let switch =
            End::Switch(closure.into(), packed.into_iter().map(arm).collect_vec(), default);
        let provenance = Provenance::for_type("the call of a closure", ty);
        let dispatcher = program.add_function("call", provenance, params, result, switch);
        self.effects.assume(dispatcher, self.effects.closures(ty).clone());
        self.effects.assume_closures(ty, others.unwrap_or_default());
        dispatcher
    }
}
