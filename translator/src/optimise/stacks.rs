//! Handlers that pile up: a recursion installs one at each level, and it forwards to the one outside.
//!
//! No finite number of copies can fuse those. So all the handlers of the effect become one, whose
//! capture is the pile as a list, and whose clauses walk that list. That one does not forward, and
//! is fused like any other.

use super::Optimiser;
use crate::index::{Map, Set};
use crate::ir::effects::{Effects, Way};
use crate::ir::*;
use crate::source::Span;

/// A place where a handler is installed.
struct Use {
    handler: HandlerId,
    body: FuncId,
    span: Span,
    is_recursive: bool,
}

pub(super) fn pile_up_as_data(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &mut *optimiser.program;
    let group = graph::numbering(&graph::components(&graph::mentions(program)));
    let mut uses = Map::<LabelId, Vec<Use>>::default();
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
                    uses.entry(label).or_default().push(Use {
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
    if uses.is_empty() {
        return false;
    }
    let effects = Effects::of(program);
    let forwards = |program: &Program, handler: HandlerId| {
        program.handlers[handler]
            .clauses
            .iter()
            .any(|clause| !effects.function(clause.function).is_empty())
    };
    let piles_up = |(_, uses): &(LabelId, Vec<Use>)| {
        uses.iter().all(|used| can_be_data(program, &effects, used))
            && uses.iter().any(|used| used.is_recursive && forwards(program, used.handler))
    };
    let Some((label, uses)) = uses.into_iter().find(piles_up) else { return false };
    let mut members: Vec<_> =
        uses.iter().map(|used| (used.handler, forwards(program, used.handler))).collect();
    members.sort();
    members.dedup();
    Pile::declare(program, label, members, uses[0].span).replace_handlers();
    optimiser.count("make a pile of handlers data");
    true
}

/// The list is a snapshot, so nothing may resume the handler under another one outside it.
fn can_be_data(program: &Program, effects: &Effects, used: &Use) -> bool {
    let handler = &program.handlers[used.handler];
    let only_forwards = |clause: &Clause| {
        let mut performs = effects.function(clause.function).iter();
        clause.kind == ClauseKind::InPlace(Outcome::default())
            && performs.all(|performed| {
                performed.ways == 0
                    && handler.labels == [program.operations[performed.operation].label]
            })
    };
    let mut reaching = effects.function(used.body).among(program, &handler.labels);
    (handler.role, handler.state, handler.labels.len()) == (Role::Handler, Ty::UNIT, 1)
        && handler.prospect == Prospect::Fusable
        && handler.clauses.iter().all(only_forwards)
        && reaching.all(|performed| performed.ways & !(Way::CLOSURE | Way::IN_PLACE) == 0)
}

struct Pile<'a> {
    program: &'a mut Program,
    /// It has a constructor for each member: the captures, and the rest of the pile if it forwards.
    ty: Ty,
    members: Vec<(HandlerId, bool)>,
    /// The operation that gives the pile itself.
    current: OpId,
    /// The one handler, less its types and its `return`.
    model: Handler,
    by_type: Map<Ty, HandlerId>,
    span: Span,
}

impl<'a> Pile<'a> {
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
                .collect();
            program.types.add_constructor(ty, "handler", fields);
        }
        let current = program.operations.push(Operation {
            name: "handlers".into(),
            label,
            params: Vec::new(),
            result: ty,
        });
        model.captures = vec![ty];
        model.clauses.push(Clause { operation: current, ..model.clauses[0] });
        for clause in &mut model.clauses {
            let Operation { name, params, result, .. } = &program.operations[clause.operation];
            let (name, types, result) =
                (name.clone(), [&[Ty::UNIT], &params[..]].concat(), *result);
            let params =
                [vec![program.named("handlers", ty)], program.temporaries(&types)].concat();
            clause.function =
                program.add_function(&name, params.clone(), result, End::Return(params[0].into()));
        }
        Pile { program, ty, members, current, model, by_type: Map::default(), span }
    }

    fn replace_handlers(mut self) {
        let existing = self.program.functions.ids();
        for clause in self
            .model
            .clauses
            .clone()
            .into_iter()
            .filter(|clause| clause.operation != self.current)
            .collect::<Vec<_>>()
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

    fn under(&mut self, pile: Atom, body: FuncId, args: &[Var], span: Span) -> Expr {
        let (program, ty) = (&mut *self.program, self.ty);
        let value = program.functions[body].result;
        let handler = *self.by_type.entry(value).or_insert_with(|| {
            let params = program.temporaries(&[ty, Ty::UNIT, value]);
            let on_return = Some(program.add_function(
                "give_back",
                params.clone(),
                value,
                End::Return(params[2].into()),
            ));
            program.handlers.push(Handler {
                input: value,
                output: value,
                on_return,
                ..self.model.clone()
            })
        });
        Op::Under(Scope::Known(handler), body, span)
            .of([&[pile, Atom::Unit][..], &atoms(args)].concat())
    }

    /// Runs the clause of the member on top, under the rest of the pile.
    fn dispatch(&mut self, clause: Clause) -> End {
        let params = self.program.functions[clause.function].params.clone();
        let members = self.members.clone();
        let arm = |(place, (member, forwards)): (usize, (HandlerId, bool))| {
            let fields = self.program.temporaries(&self.program.types.fields(self.ty, place));
            let (captures, rest) = fields.split_at(fields.len() - usize::from(forwards));
            let (own, args) = (
                self.program.handlers[member].clause(clause.operation).function,
                [captures, &params[1..]].concat(),
            );
            let call = if forwards {
                self.under(rest[0].into(), own, &args, self.span)
            } else {
                Op::Call(own).of(args)
            };
            Arm { test: Test::Constructor(place), fields, body: End::Tail(call).into() }
        };
        End::Switch(params[0].into(), members.into_iter().enumerate().map(arm).collect(), None)
    }

    /// A function that does what installing a member around `body` did.
    fn installer(&mut self, place: usize, body: FuncId, span: Span) -> FuncId {
        let ((member, forwards), mut code) = (self.members[place], Builder::default());
        let Handler { name, captures, input, output, on_return, .. } =
            self.program.handlers[member].clone();
        let own = self.program.temporaries(&[&captures[..], &[Ty::UNIT]].concat());
        let args = self.program.all_like(&self.program.functions[body].params.clone());
        let mut fields = atoms(&own[..captures.len()]);
        fields
            .extend(forwards.then(|| {
                code.bind(self.program, self.ty, Op::Perform(self.current, span).alone())
            }));
        let pile = code.bind(self.program, self.ty, Op::Construct(place).of(fields));
        let scope = self.under(pile, body, &args, span);
        let value = code.bind(self.program, input, scope);
        let finish =
            Op::Call(on_return.expect("a handler has one")).of([atoms(&own), vec![value]].concat());
        self.program.add_function(&name, [own, args].concat(), output, code.end(End::Tail(finish)))
    }
}
