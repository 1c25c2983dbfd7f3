//! Lets a loop over a list borrow it, and makes no list for a loop over a literal.
//!
//! ```text
//! for step in [a, b] { walk(step) }   =>   for i in 0..2 { walk(if i == 0 { a } else { b }) }
//! ```
//!
//! A loop returns all its variables, and so what is left of its list. It would have to own the list for
//! that. So the first step is to return an empty list instead, where no caller looks at it.

use super::Optimiser;
use crate::index::{Id, Map, Set};
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use crate::typed::Operator;

/// The constructors of `List`.
const CONS: usize = 0;
const NIL: usize = 1;
/// Each item of a literal becomes a parameter of the loop.
const MAX_ITEMS: usize = 12;

/// A function that starts by taking apart the list in one parameter, and goes on with its rest.
struct Walk {
    place: usize,
    list: Var,
    item: Var,
    rest: Var,
    /// Whether the list and its rest have no other use.
    only_walks: bool,
}

impl Walk {
    fn of(program: &Program, id: FuncId) -> Option<Walk> {
        let Function { params, body, .. } = &program.functions[id];
        let (End::Switch(Atom::Var(list), arms, _), []) = (&body.end, &body.statements[..]) else {
            return None;
        };
        let ty = program.types.get(program.vars[*list].ty);
        matches!(ty, Type::Data(data, _) if data == program.types.list).then_some(())?;
        // The host could tell when its values are dropped.
        program.types.hides_nothing(program.vars[*list].ty).then_some(())?;
        let place = params.iter().position(|param| param == list)?;
        let cons = arms.iter().find(|arm| arm.test == Test::Constructor(CONS))?;
        let (&[item, rest], mut turns, mut strays) = (&cons.fields[..], 0, false) else {
            return None;
        };
        body.each_expr(|expr, bound| {
            let is_turn =
                expr.op == Op::Call(id) && bound.is_none() && expr.args[place] == rest.into();
            turns += usize::from(is_turn);
            strays |= !is_turn && expr.op.function() == Some(id);
        });
        let only_walks = body.count_uses(*list) == 1 && body.count_uses(rest) == turns;
        (turns > 0 && !strays).then_some(Walk { place, list: *list, item, rest, only_walks })
    }
}

/// Must follow the simplifier, after which no two functions share a variable.
pub(super) fn lighten(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &mut *optimiser.program;
    let mut walks: Map<_, _> =
        program.functions.ids().filter_map(|id| Some((id, Walk::of(program, id)?))).collect();
    if walks.is_empty() {
        return false;
    }
    let mut has_changed = false;
    for (id, used) in used_results(program, &walks) {
        has_changed |= return_no_rest(program, id, &walks[&id], &used);
        walks.extend(Walk::of(program, id).map(|walk| (id, walk)));
    }
    let holders = Holders::of(&program.types);
    // An item that stays in a parameter could not be updated in place.
    let may_stay = |walk: &Walk| !holders.contains(&program.types, program.vars[walk.item].ty);
    let indexable = walks.into_iter().filter(|(_, walk)| walk.only_walks && may_stay(walk));
    let indexable: Map<_, _> = indexable.collect();
    // The copy of a loop may have another inside it.
    let mut ids = (0..).map(FuncId::new);
    while let Some(id) = ids.next().filter(|id| id.index() < optimiser.program.functions.len()) {
        has_changed |= index_literals(optimiser, id, &indexable);
    }
    has_changed
}

/// For each loop whose result is only ever ignored or taken apart, the places that some caller uses.
fn used_results(program: &Program, walks: &Map<FuncId, Walk>) -> Map<FuncId, Set<usize>> {
    let (mut used, mut unknown) = (Map::<_, Set<_>>::default(), Set::default());
    unknown.extend(program.roots().chain(program.handlers.values().flat_map(Handler::functions)));
    for (id, function) in program.functions.iter() {
        let (uses, mut parts) = (function.body.use_counts(), Map::default());
        function.body.each_block(&mut |block| {
            for statement in &block.statements {
                if let Statement::Unpack(vars, Atom::Var(whole)) = statement {
                    parts.extend((uses[whole] == 1).then_some((*whole, vars)));
                }
            }
        });
        function.body.each_expr(|expr, bound| {
            let Some(callee) = expr.op.function().filter(|it| *it != id && walks.contains_key(it))
            else {
                return;
            };
            let Some(whole) = bound.filter(|_| expr.op == Op::Call(callee)) else {
                unknown.insert(callee);
                return;
            };
            let parts = parts.get(&whole).map_or(&[][..], |it| &it[..]);
            let places = (0..parts.len()).filter(|&at| uses.contains_key(&parts[at]));
            used.entry(callee).or_default().extend(places);
            unknown.extend((parts.is_empty() && uses.contains_key(&whole)).then_some(callee));
        });
    }
    used.into_iter().filter(|(id, _)| !unknown.contains(id)).collect()
}

fn return_no_rest(program: &mut Program, id: FuncId, walk: &Walk, used: &Set<usize>) -> bool {
    let mut has_changed = false;
    program.rewrite_body(id, |program, body| {
        body.each_block_mut(&mut |block| {
            let End::Return(result) = &mut block.end else { return };
            let is_result = |last: &mut Statement| {
                matches!(last, Statement::Let(var, Expr { op: Op::Tuple, .. }) if *result == Atom::Var(*var))
            };
            let mut tuple = block.statements.pop_if(is_result);
            let parts = tuple.as_mut().map_or(std::slice::from_mut(result), Statement::operands_mut);
            for (place, part) in parts.iter_mut().enumerate() {
                if !used.contains(&place) && [walk.list.into(), walk.rest.into()].contains(part) {
                    let empty = program.like(walk.list);
                    block.statements.push(Statement::Let(empty, Op::Construct(NIL).alone()));
                    (*part, has_changed) = (empty.into(), true);
                }
            }
            block.statements.push_all(tuple);
        });
    });
    has_changed
}

/// Changes the calls in `id` that give a literal to one of the loops.
fn index_literals(optimiser: &mut Optimiser<'_>, id: FuncId, walks: &Map<FuncId, Walk>) -> bool {
    let walk = |expr: &Expr| match expr.op {
        Op::Call(callee) if callee != id => Some((callee, walks.get(&callee)?)),
        _ => None,
    };
    let body = &optimiser.program.functions[id].body;
    if !body.any_expr(|expr, _| walk(expr).is_some()) {
        return false;
    }
    let (mut body, mut definitions, mut has_changed) = (body.clone(), Map::default(), false);
    body.each_expr(|expr, bound| definitions.extend(bound.map(|var| (var, expr.clone()))));
    body.each_expr_mut(|expr, _| {
        if let Some((callee, walk)) = walk(expr)
            && let Some(items) = literal(&definitions, expr.args[walk.place])
            && optimiser.afford(optimiser.program.functions[callee].body.size() + items.len())
        {
            optimiser.count("index the items of a literal");
            expr.op = Op::Call(indexing(optimiser.program, callee, walk, items.len()));
            expr.args[walk.place] = Atom::Int(0);
            expr.args.push_all(items);
            has_changed = true;
        }
    });
    optimiser.program.functions[id].body = body;
    has_changed
}

fn literal(definitions: &Map<Var, Expr>, mut list: Atom) -> Option<Vec<Atom>> {
    let mut items = Vec::new();
    while items.len() <= MAX_ITEMS {
        let Expr { op, args } = definitions.get(&list.var()?)?;
        let (Op::Construct(CONS) | Op::Prepend(CONS), [first @ .., rest]) = (op, &args[..]) else {
            return (*op == Op::Construct(NIL) && !items.is_empty()).then_some(items);
        };
        items.extend(first);
        list = *rest;
    }
    None
}

/// A copy of the loop that has an index in place of its list, and then takes so many items.
fn indexing(program: &mut Program, id: FuncId, walk: &Walk, count: usize) -> FuncId {
    let Function { name, provenance, params, result, .. } = program.functions[id].clone();
    let (mut own, items) =
        (program.all_like(&params), program.temporaries(&vec![program.vars[walk.item].ty; count]));
    own[walk.place] = program.named("index", Ty::INT);
    let End::Switch(index, mut arms, default) = program.instantiate(id, &atoms(&own)).end else {
        unreachable!("it takes the list apart")
    };
    let copy = program.reserve_function(&name, provenance, [own, items.clone()].concat(), result);
    let cons = arms.iter().position(|arm| arm.test == Test::Constructor(CONS)).expect("it walks");
    let Arm { fields, body: mut turn, .. } = arms.remove(cons);
    let exit = arms.pop().map(|nil| nil.body).or(default.map(|it| *it)).unwrap_or_default();
    turn.each_expr_mut(|expr, _| {
        if expr.op == Op::Call(id) {
            *expr = Op::Call(copy).of([&expr.args[..], &atoms(&items)].concat());
        }
    });

    let (join, mut code) = (program.new_join(), Builder::default());
    let choose = |item: &Var| Block::from(End::Jump(join, vec![item.into()]));
    let (last, others) = items.split_last().expect("the literal has an item");
    let arm = |(at, item)| Arm {
        test: Test::Literal(Atom::Int(at)),
        fields: Vec::new(),
        body: choose(item),
    };
    let choice =
        End::Switch(index, (0..).zip(others).map(arm).collect_vec(), Some(choose(last).into()));
    code.push(Statement::Join(join, vec![fields[0]], choice.into()));
    program.vars[fields[1]].ty = Ty::INT;
    code.push(Statement::Let(
        fields[1],
        Op::Prim(Prim::Binary(Operator::Add)).of([index, Atom::Int(1)]),
    ));

    let mut test = Builder::default();
    let less = Op::Prim(Prim::Binary(Operator::Less)).of([index, Atom::Int(count as i64)]);
    let has_more = test.bind(program, Ty::BOOL, less);
    program.functions[copy].body = test.end(End::branch(has_more, code.then(turn), exit));
    copy
}
