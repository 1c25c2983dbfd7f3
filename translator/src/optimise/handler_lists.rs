//! Turns the handlers that a recursion nests inside each other into a list, walked by one handler.
//!
//! ```text
//! fn sieve(n) {
//!     handle[handler { prime(k) { resume(k % n != 0 && prime(k)) } }] sieve(n + 1)
//! }
//!
//! =>  fn sieve(n) { handle[walker(Link(n, handlers()))] sieve(n + 1) }
//!     walker(list) = handler {
//!         handlers() { resume(list) }
//!         prime(k) {
//!             match list { Link(n, outer) => resume(k % n != 0 && walk(outer, k)), .. }
//!         }
//!     }
//!     fn walk(list, k) { handle[walker(list)] prime(k) }
//! ```
//!
//! A handler *forwards* if a clause performs the effect again, for the next handler out. When a
//! recursion installs such a handler at each level, no finite number of copies can fuse it. So all
//! handlers of the effect, the *members*, become constructors of a list. The one new handler
//! captures that list and never forwards, so it is fused like any other.

use super::Optimiser;
use crate::index::{Map, Set};
use crate::ir::effects::{Effects, Obstacles};
use crate::ir::*;
use crate::lean::{Consume, MapEach, PushAll, Sort};
use crate::source::Span;

/// A place where a handler is installed.
struct Installation {
    handler: HandlerId,
    body: FuncId,
    span: Span,
    is_recursive: bool,
}

pub(super) fn make_list(optimiser: &mut Optimiser<'_>, effects: &Effects) -> bool {
    let program = &mut *optimiser.program;
    let group = graph::numbering(&graph::components(&graph::mentions(program)));
    let mut uses = Map::<LabelId, Vec<Installation>>::default();
    let mut excluded: Set<_> = program
        .labels
        .values()
        .flat_map(|label| &label.targets)
        .chain(&program.host.labels)
        .copied()
        .collect();
    for (id, function) in program.functions.iter() {
        function.body.each_expr(|expr, _| match expr.op {
            Op::Under(Scope::Known(handler), body, span) => {
                for &label in &program.handlers[handler].labels {
                    uses.entry(label).or_default().push(Installation {
                        handler,
                        body,
                        span,
                        is_recursive: group[id] == group[body],
                    });
                }
            }
            Op::Under(Scope::Lift(label), ..) => _ = excluded.insert(label),
            Op::Handler(handler) => excluded.extend(&program.handlers[handler].labels),
            _ => {}
        });
    }
    uses.retain(|label, uses| {
        !excluded.contains(label) && uses.iter().any(|used| used.is_recursive)
    });

    let forwards = |program: &Program, handler: HandlerId| {
        program.handlers[handler]
            .clauses
            .iter()
            .any(|clause| !effects.function(clause.function).is_empty())
    };
    let nests = |(_, uses): &(LabelId, Vec<Installation>)| {
        uses.iter().all(|used| can_be_data(program, effects, used))
            && uses.iter().any(|used| used.is_recursive && forwards(program, used.handler))
    };
    let Some((label, uses)) = uses.into_iter().find(nests) else { return false };
    let mut members =
        uses.iter().map(|used| (used.handler, forwards(program, used.handler))).collect_vec();
    members.order();
    members.dedup();
    HandlerList::declare(program, label, members, uses[0].span).replace_handlers();
    optimiser.count("make a pile of handlers data");
    true
}

/// Whether the handler may be a member. The list records the outer handlers at the time of
/// installation, so no continuation may carry this scope under other ones.
fn can_be_data(program: &Program, effects: &Effects, used: &Installation) -> bool {
    let handler = &program.handlers[used.handler];
    let only_forwards = |clause: &Clause| {
        let mut performs = effects.function(clause.function).iter();
        clause.kind == ClauseKind::InPlace(Outcome::default())
            && performs.all(|performed| {
                performed.obstacles == Obstacles::NONE
                    && handler.labels == [program.operations[performed.operation].label]
            })
    };
    let mut reaching = effects.function(used.body).among(program, &handler.labels);
    (handler.role, handler.state, handler.labels.len()) == (Role::Handler, Ty::UNIT, 1)
        && handler.fusion == Fusion::Possible
        && handler.clauses.iter().all(only_forwards)
        && reaching.all(|performed| {
            performed.obstacles.without(Obstacles::CLOSURE | Obstacles::IN_PLACE) == Obstacles::NONE
        })
}

struct HandlerList<'a> {
    program: &'a mut Program,
    /// The type of the list. Each member has a constructor, which holds its captures and, if it
    /// forwards, the rest of the list.
    ty: Ty,
    /// Each member, and whether it forwards.
    members: Vec<(HandlerId, bool)>,
    /// The new operation `handlers`, which returns the list.
    current: OpId,
    /// The new handler, but for its `return` clause and its types, which depend on the body.
    model: Handler,
    /// The new handler for each type of body.
    by_type: Map<Ty, HandlerId>,
    span: Span,
}

impl<'a> HandlerList<'a> {
    fn declare(
        program: &'a mut Program,
        label: LabelId,
        members: Vec<(HandlerId, bool)>,
        span: Span,
    ) -> Self {
        let mut model = program.handlers[members[0].0].clone();
        let ty = program.types.declare(&format!("{}_handlers", model.name), Purpose::Frames);
        for &(member, forwards) in &members {
            let fields = program.handlers[member]
                .captures
                .iter()
                .copied()
                .chain(forwards.then_some(ty))
                .collect_vec();
            program.types.add_constructor(ty, "handler", fields);
        }
        let current = program.operations.push(Operation {
            name: "handlers".into(),
            label,
            params: Vec::new(),
            result: ty,
            can_unwind: false,
        });
        model.captures = vec![ty];
        model.clauses.push(Clause { operation: current, ..model.clauses[0] });
        let provenance = program.part_of("the walk over the nested copies", &model);
        for clause in &mut model.clauses {
            let Operation { name, params, result, .. } = &program.operations[clause.operation];
            let (name, types, result) =
                (name.clone(), [&[Ty::UNIT], &params[..]].concat(), *result);
            let list = program.named("handlers", ty);
            let params = [vec![list], program.temporaries(&types)].concat();
            // This is the clause for `current`. `replace_handlers` writes the bodies of the others.
            let body = End::Return(list.into());
            clause.function = program.add_function(&name, provenance.clone(), params, result, body);
        }
        HandlerList { program, ty, members, current, model, by_type: Map::default(), span }
    }

    fn replace_handlers(mut self) {
        let existing = self.program.functions.ids();
        for clause in self
            .model
            .clauses
            .clone()
            .into_iter()
            .filter(|clause| clause.operation != self.current)
            .collect_vec()
        {
            self.program.functions[clause.function].body = self.dispatch(clause).into();
        }
        for id in existing {
            let mut body = std::mem::take(&mut self.program.functions[id].body);
            body.each_expr_mut(|expr, _| {
                if let Op::Under(Scope::Known(handler), inside, span) = expr.op
                    && let Some(place) =
                        self.members.iter().position(|&(member, _)| member == handler)
                {
                    expr.op = Op::Call(self.installer(place, inside, span));
                }
            });
            self.program.functions[id].body = body;
        }
    }

    /// The expression that calls `body` under the new handler, with this list.
    fn under(&mut self, list: Atom, body: FuncId, args: &[Var], span: Span) -> Expr {
        let (program, ty) = (&mut *self.program, self.ty);
        let value = program.functions[body].result;
        let handler = *self.by_type.entry(value).or_insert_with(|| {
            let [list, state, given] = [ty, Ty::UNIT, value].map_each(|ty| program.temporary(ty));
            let provenance = program.part_of("the end of a scope", &self.model);
            let on_return = Some(program.add_function(
                "give_back",
                provenance,
                vec![list, state, given],
                value,
                End::Return(given.into()),
            ));
            program.handlers.push(Handler {
                input: value,
                output: value,
                on_return,
                ..self.model.clone()
            })
        });
        Op::Under(Scope::Known(handler), body, span)
            .of([&[list, Atom::Unit][..], &atoms(args)].concat())
    }

    /// The body of a clause of the new handler: it runs the clause of the first member, under the
    /// rest of the list.
    fn dispatch(&mut self, clause: Clause) -> End {
        let params = self.program.functions[clause.function].params.clone();
        let (&list, state_and_arguments) = params.split_first().expect("the list is captured");
        let members = self.members.clone();
        let arm = |(place, (member, _)): (usize, (HandlerId, bool))| {
            let fields = self.program.temporaries(&self.program.types.fields(self.ty, place));
            let (captures, outer) = fields.split_at(self.program.handlers[member].captures.len());
            let (own, args) = (
                self.program.handlers[member].clause(clause.operation).function,
                [captures, state_and_arguments].concat(),
            );
            let call = match outer.first() {
                Some(outer) => self.under(outer.into(), own, &args, self.span),
                None => Op::Call(own).of(args),
            };
            Arm { test: Test::Constructor(place), fields, body: End::Tail(call).into() }
        };
        End::Switch(list.into(), members.into_iter().enumerate().map(arm).collect_vec(), None)
    }

    /// A function that does what installing a member around `body` did.
    fn installer(&mut self, place: usize, body: FuncId, span: Span) -> FuncId {
        let ((member, forwards), mut code) = (self.members[place], Builder::default());
        let Handler { name, captures, input, output, on_return, .. } =
            self.program.handlers[member].clone();
        let own = self.program.temporaries(&[&captures[..], &[Ty::UNIT]].concat());
        let args = self.program.all_like(&self.program.functions[body].params.clone());
        let mut fields = atoms(self.program.handlers[member].split(&own).captures);
        fields
            .push_all(forwards.then(|| {
                code.bind(self.program, self.ty, Op::Perform(self.current, span).alone())
            }));
        let list = code.bind(self.program, self.ty, Op::Construct(place).of(fields));
        let scope = self.under(list, body, &args, span);
        let value = code.bind(self.program, input, scope);
        let finish =
            Op::Call(on_return.expect("a handler has one")).of([atoms(&own), vec![value]].concat());
        let step = self.program.handler_step(Step::Under, member);
        let provenance = self.program.provenance(body).then(step);
        self.program.add_function(
            &name,
            provenance,
            [own, args].concat(),
            output,
            code.end(End::Tail(finish)),
        )
    }
}
