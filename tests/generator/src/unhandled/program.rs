//! Small well-typed programs in which an elaboration's operation may lack its handler.
//!
//! Every expression is an `Int`. Handlers, `lift`s, `elab`s, ports and paused streams nest in any
//! order that the rows allow, and nothing keeps a clause's operations near their handlers.

use crate::random::Random;

const PRELUDE: &str = "\
use std; use generator;
effect A { a() Int }
effect B { b() Int }
effect V! { v!(Int) Int }
effect W! { w!(Int) Int }
effect Cell[r] { cell() r }
fn hA(n) { handler { a() { resume(n) } } }
fn hB(n) { handler { b() { resume(n) + 1 } } }
fn hCell(f) { handler { cell() { resume(f) } } }
fn twice(f) { f() + f() }
let pure_cell: fn() Int = fn() { 1 };
let needy_cell: fn() <A> Int = fn() { a() };
";

/// Indices into [`NAMES`].
const A: usize = 0;
const B: usize = 1;
const YIELD: usize = 2;
const V: usize = 3;
const W: usize = 4;
const NAMES: [&str; 5] = ["A", "B", "Yield[Int]", "V!", "W!"];

#[derive(Clone, Copy, Default)]
struct Row {
    counts: [usize; NAMES.len()],
    /// Whether the function in the nearest `Cell`, if there is one, needs `A`.
    cell: Option<bool>,
}

impl Row {
    fn with(mut self, effect: usize) -> Row {
        self.counts[effect] += 1;
        self
    }

    fn lacking(self, needed: Row) -> Option<usize> {
        (0..NAMES.len()).find(|&effect| self.counts[effect] < needed.counts[effect])
    }

    fn allows(self, needed: Row) -> bool {
        self.lacking(needed).is_none() && needed.cell.is_none_or(|it| self.cell == Some(it))
    }

    fn written(self) -> String {
        let plain = NAMES.iter().zip(self.counts).flat_map(|(&name, count)| vec![name; count]);
        let cell =
            self.cell.map(|needs| if needs { "Cell[fn() <A> Int]" } else { "Cell[fn() Int]" });
        format!("<{}>", plain.chain(cell).collect::<Vec<_>>().join(", "))
    }
}

struct Generator {
    random: Random,
    declarations: String,
    /// The effect and the target of `e0`, `e1` and so on.
    elaborations: Vec<(usize, Row)>,
    functions: usize,
    /// The row that the argument `x` needs, inside a clause.
    argument: Option<Row>,
    uses_cells: bool,
}

pub fn generate(seed: u64) -> String {
    let mut random = Random::new(seed);
    let mut this = Generator {
        uses_cells: random.percent(30),
        random,
        declarations: PRELUDE.to_owned(),
        elaborations: Vec::new(),
        functions: 0,
        argument: None,
    };
    for effect in [V, V, W, W] {
        if this.elaborations.iter().all(|it| it.0 != effect) || this.random.percent(60) {
            this.elaboration(effect);
        }
    }
    let needed = Row::default().with(this.random.one(&[V, W]));
    let main = this.providing(Row::default(), needed, &mut |this, row| this.expr(row, 5));
    format!("{}let main = {main};\n", this.declarations)
}

impl Generator {
    fn some_of(&mut self, effects: &[usize]) -> Row {
        effects
            .iter()
            .filter(|_| self.random.percent(50))
            .fold(Row::default(), |row, &it| row.with(it))
    }

    fn elaboration(&mut self, effect: usize) {
        let mut target = self.some_of(if effect == W { &[A, B, V] } else { &[A, B] });
        if self.uses_cells && self.random.percent(60) {
            target.cell = Some(self.random.percent(30));
        }
        self.argument = Some(target);
        let body = format!("{} + {}", self.expr(target, 2), self.expr(target, 2));
        self.argument = None;
        let (index, name) = (self.elaborations.len(), NAMES[effect]);
        let (row, operation) = (target.written(), name.to_lowercase());
        self.declarations += &format!(
            "let e{index} = elaboration {name} -> {row} {{ {operation}(x) {{ {body} }} }};\n"
        );
        self.elaborations.push((effect, target));
    }

    /// Puts scopes around `inside` until the row allows `needed`.
    fn providing(&mut self, row: Row, needed: Row, inside: Inside<'_>) -> String {
        match row.lacking(needed) {
            _ if row.allows(needed) => inside(self, row),
            Some(effect) => {
                self.scope(row, effect, &mut |this, row| this.providing(row, needed, inside))
            }
            None => self.cell(row, needed.cell == Some(true), inside),
        }
    }

    fn cell(&mut self, row: Row, needs: bool, inside: Inside<'_>) -> String {
        let body = inside(self, Row { cell: Some(needs), ..row });
        format!("(handle[hCell({}_cell)] {body})", if needs { "needy" } else { "pure" })
    }

    /// A handler, a port or an `elab` for the effect.
    fn scope(&mut self, row: Row, effect: usize, inside: Inside<'_>) -> String {
        if effect >= V {
            let all = self.elaborations.iter().copied().enumerate();
            let fitting: Vec<_> = all.filter(|(_, it)| it.0 == effect).collect();
            let (index, (_, target)) = self.random.one(&fitting);
            return self.providing(row, target, &mut |this, row| {
                format!("(elab[e{index}] {})", inside(this, row.with(effect)))
            });
        }
        let body = inside(self, row.with(effect));
        match effect {
            A if self.random.percent(15) => {
                let resumed = "handle[hA(3)] k(2)";
                format!("(match {body} {{ <a() -> k> => {resumed}, n => n }})")
            }
            A if self.random.percent(20) => {
                format!("(handle[handler {{ a() {{ resume({}) }} }}] {body})", self.expr(row, 1))
            }
            A => format!("(handle[hA(1)] {body})"),
            _ => format!("(handle[hB(2)] {body})"),
        }
    }

    fn expr(&mut self, row: Row, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(row) };
        let deeper = &mut |this: &mut Self, row| this.expr(row, depth);
        let (plain, higher) = (self.random.one(&[A, B]), self.random.one(&[V, W]));
        let can_elaborate = self.elaborations.iter().any(|it| it.0 == higher);
        match self.random.below(15) {
            0 | 1 => self.scope(row, plain, deeper),
            2 if can_elaborate => self.scope(row, higher, deeper),
            3..=5 if row.counts[plain] > 0 => {
                let mut inner = row;
                inner.counts[plain] -= 1;
                format!("(lift[{}] {})", NAMES[plain], deeper(self, inner))
            }
            6..=9 if row.counts[higher] > 0 => {
                format!("{}({})", NAMES[higher].to_lowercase(), deeper(self, row))
            }
            10 => format!("twice(fn() {{ {} }})", deeper(self, row)),
            11 | 12 if self.argument.is_none() && depth > 1 => self.paused(row, depth),
            13 | 14 if self.uses_cells => {
                let needs = self.random.percent(60);
                self.cell(row, needs, deeper)
            }
            _ => format!("({} + {})", deeper(self, row), self.expr(row, depth / 2)),
        }
    }

    fn leaf(&mut self, row: Row) -> String {
        let has = |effect: usize| row.counts[effect] > 0;
        let choices = [
            (1, "1"),
            (2 * usize::from(has(A)), "a()"),
            (2 * usize::from(has(B)), "b()"),
            (6 * usize::from(has(YIELD)), "{ yield(0); 1 }"),
            (2 * usize::from(has(V)), "v!(1)"),
            (2 * usize::from(has(W)), "w!(1)"),
            (4 * usize::from(row.cell == Some(false)), "{ let f: fn() Int = cell(); f() }"),
            (
                4 * usize::from(row.cell == Some(true) && has(A)),
                "{ let f: fn() <A> Int = cell(); f() }",
            ),
            (6 * usize::from(self.argument.is_some_and(|needed| row.allows(needed))), "x"),
        ];
        self.random.weighted(&choices).to_owned()
    }

    /// A stream that starts under some scopes, and goes on under others.
    fn paused(&mut self, row: Row, depth: usize) -> String {
        let higher = self.random.one(&[V, W]);
        let own = self.some_of(&[A]).with(higher);
        let body =
            format!("{}({})", NAMES[higher].to_lowercase(), self.expr(own.with(YIELD), depth - 1));
        let (name, written) = (format!("start{}", self.functions), own.written());
        self.functions += 1;
        self.declarations += &format!(
            "fn {name}() {written} Stream[Int, {written}] {{ handle[hStream] {body} }}\n\
             fn after_{name}(s: Stream[Int, {written}]) {written} Int {{\n    \
                 match s {{ More(_, k) => after_{name}(k()), Done() => 0 }}\n}}\n"
        );
        self.providing(row, own, &mut |this, row| {
            let rest = &mut |_: &mut Self, _| format!("after_{name}(s)");
            let rest = if this.random.percent(60) {
                this.scope(row, higher, rest)
            } else {
                rest(this, row)
            };
            format!("{{ let s = {name}(); {rest} }}")
        })
    }
}

/// Writes an expression for the row that it is given.
type Inside<'a> = &'a mut dyn FnMut(&mut Generator, Row) -> String;
