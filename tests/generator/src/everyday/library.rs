//! Tables of literals, operators, methods and patterns, each with its meaning.
//!
//! In a text, `$0` to `$9` stand for the operands, which are evaluated in that order.

use super::code::Matcher;
use super::value::{Type, Type::*, UNIT, Value};

/// Every program starts with these. `one` is a number that the optimiser cannot know.
pub const DECLARATIONS: &str = "use std::prelude;
type Point { x: Int, y: Int }
type Bag { items: Array[Int], at: Point }
type Shape { Dot(), Circle { radius: Int }, Oblong { wide: Int, high: Int } }
type Grid[a] = Array[Array[a]];
type Task[a, b, e] { Finished(a), Paused(b, fn(b) <|e> Task[a, b, e]) }
impl Point { let HIGH = 2; fn on(x: Int) Self { Self { x, y: Self::HIGH } } }
impl Array[a] { fn set_first(&mut self, item: a) a { let old = self[0]; self[0] = item; old } }
effect Ask { ask(Int) Int }
effect Twice! { twice!(a) a }
let eTwice = elaboration Twice! -> <> { twice!(body) { body; body } };
let one = length(show_int(7));";

/// The construct that it counts as, its text, the types of its operands and result, and its meaning.
pub type Operation =
    (&'static str, &'static str, &'static [Type], Type, fn(&[Value]) -> Option<Value>);

fn data(name: &'static str, parts: &[Value]) -> Option<Value> {
    Some(Value::Data(name, parts.to_vec()))
}

fn int(number: i64) -> Option<Value> {
    Some(Value::Int(number))
}

fn truth(truth: bool) -> Option<Value> {
    Some(Value::Bool(truth))
}

fn text(text: String) -> Option<Value> {
    Some(Value::Text(text))
}

pub fn plain(value: &Value) -> String {
    if let Value::Text(text) = value { text.clone() } else { value.to_string() }
}

fn ints(name: &'static str, numbers: impl Iterator<Item = i64>) -> Option<Value> {
    Some(Value::Data(name, numbers.map(Value::Int).collect()))
}

fn len(of: &[Value]) -> Option<Value> {
    int(of[0].items().len() as i64)
}

fn sum(of: &[Value]) -> Option<Value> {
    int(of[0].items().iter().map(Value::int).fold(0, i64::wrapping_add))
}

fn contains(of: &[Value]) -> Option<Value> {
    truth(of[0].items().contains(&of[1]))
}

fn equal(of: &[Value]) -> Option<Value> {
    truth(of[0] == of[1])
}

fn map_of(values: &[Value]) -> Option<Value> {
    let entry = |(key, value): (i64, &Value)| Value::Data("", vec![Value::Int(key), value.clone()]);
    Some(Value::Data("HashMap", [1, 0].into_iter().zip(values).map(entry).collect()))
}

/// Ways to make a value from smaller ones. A collection starts with the indices 0 and 1.
#[rustfmt::skip]
pub const LITERALS: &[Operation] = &[
    ("comparison", "($0 < $1)", &[Int, Int], Bool, |v| truth(v[0].int() < v[1].int())),
    ("bit operator", "($0 & 1 == 0)", &[Int], Bool, |v| truth(v[0].int() & 1 == 0)),
    ("format!", "format!(\"<{}>\", $0)", &[Int], Text, |v| text(format!("<{}>", v[0]))),
    ("constructor", "Just($0)", &[Int], Maybe, |v| data("Just", v)),
    ("constructor", "[$0, $1]", &[Int, Int], List, |v| data("List", v)),
    ("constructor", "($0, $1)", &[Int, Array], Pair, |v| data("", v)),
    ("record", "(Point { x: $0, y: $1 })", &[Int, Int], Point, |v| data("Point", v)),
    ("record", "(Point { y: $0, x: $1 })", &[Int, Int], Point, |v| data("Point", &[v[1].clone(), v[0].clone()])),
    ("function of a type", "Point::on($0)", &[Int], Point, |v| data("Point", &[v[0].clone(), Value::Int(2)])),
    ("record", "(Bag { at: $0, items: $1 })", &[Point, Array], Bag, |v| data("Bag", &[v[1].clone(), v[0].clone()])),
    ("constructor", "Shape::Dot()", &[], Shape, |v| data("Dot", v)),
    ("constructor with fields", "(Circle { radius: $0 })", &[Int], Shape, |v| data("Circle", v)),
    ("constructor with fields", "(Shape::Oblong { wide: $0, high: $1 })", &[Int, Int], Shape, |v| data("Oblong", v)),
    ("Array", "Array::from([$0, $1, $2])", &[Int, Int, Int], Array, |v| data("Array", v)),
    ("Array", "Array::filled(3, $0)", &[Int], Array, |v| data("Array", &vec![v[0].clone(); 3])),
    ("Array", "Array::filled(2, $0)", &[Array], Grid, |v| data("Array", &vec![v[0].clone(); 2])),
    ("Array", "Array::filled(2, $0)", &[Bag], Bags, |v| data("Array", &vec![v[0].clone(); 2])),
    ("HashMap", "({ let mut m = HashMap::new(); m[1] = $0; m[0] = $1; m })", &[Int, Int], Map, map_of),
    ("HashMap", "({ let mut m = HashMap::new(); m[1] = $0; m[0] = m[1]; m })", &[Array], Groups, |v| map_of(&[v[0].clone(), v[0].clone()])),
    ("HashSet", "({ let mut s = HashSet::new(); s.insert($0); s })", &[Int], Set, |v| data("HashSet", v)),
    ("Heap", "({ let mut h = Heap::new(); h.push($0); h })", &[Int], Heap, |v| data("Heap", v)),
    ("Deque", "({ let mut d = Deque::new(); d.push_back($0); d.push_back($1); d })", &[Int, Int], Deque, |v| data("Deque", v)),
    ("Bytes", "\"a\\x42\".bytes()", &[], Bytes, |_| ints("Bytes", [97, 66].into_iter())),
];

#[rustfmt::skip]
pub const OPERATIONS: &[Operation] = &[
    ("arithmetic", "($0 + $1)", &[Int, Int], Int, |v| int(v[0].int().wrapping_add(v[1].int()))),
    ("arithmetic", "($0 * 3 - $1)", &[Int, Int], Int, |v| int(v[0].int().wrapping_mul(3).wrapping_sub(v[1].int()))),
    ("bit operator", "($0 ^ $1 & 0xF)", &[Int, Int], Int, |v| int(v[0].int() ^ v[1].int() & 0xF)),
    ("bit operator", "($0 | $1 >> 1)", &[Int, Int], Int, |v| int(v[0].int() | v[1].int() >> 1)),
    ("bit operator", "(!$0 << ($1 & 0b11))", &[Int, Int], Int, |v| int(!v[0].int() << (v[1].int() & 3))),
    ("method of std", "$0.len()", &[Array], Int, len),
    ("method of std", "$0.len()", &[Map], Int, len),
    ("method of std", "$0.len()", &[Set], Int, len),
    ("method of std", "$0.len()", &[Heap], Int, len),
    ("method of std", "$0.len()", &[Deque], Int, len),
    ("method of std", "$0.len()", &[Bytes], Int, len),
    ("method of std", "$0.sum()", &[Array], Int, sum),
    ("method of std", "$0.sum()", &[List], Int, sum),
    ("index", "$0[1]", &[Bytes], Int, |v| v[0].items().get(1).cloned()),
    ("comparison", "($0 == $1)", &[Array, Array], Bool, equal),
    ("comparison", "($0 == $1)", &[Bag, Bag], Bool, equal),
    ("comparison", "($0 == $1)", &[Deque, Deque], Bool, equal),
    ("method of std", "$0.contains($1)", &[Set, Int], Bool, contains),
    ("method of std", "$0.contains_key($1)", &[Map, Int], Bool, |v| truth(v[0].find(&v[1]).is_some())),
    ("method of std", "$0.last()", &[Array], Maybe, |v| Some(Value::maybe(v[0].items().last().cloned()))),
    ("method of std", "$0.get($1)", &[Map, Int], Maybe, |v| Some(Value::maybe(v[0].clone().part(&v[1]).cloned()))),
    ("method of std", "$0.peek()", &[Heap], Maybe, |v| Some(Value::maybe(v[0].items().first().cloned()))),
    ("method of std", "$0.to_list()", &[Array], List, |v| data("List", v[0].items())),
    ("slice", "$0[0..2]", &[Array], Array, |v| data("Array", v[0].items().get(..2)?)),
    ("slice", "$0.slice(0, 2)", &[Bytes], Bytes, |v| data("Bytes", v[0].items().get(..2)?)),
    ("list with a rest", "[$0, ..$1]", &[Int, List], List, |v| data("List", &[&v[..1], v[1].items()].concat())),
    ("record with a base", "(Point { y: $0, ..$1 })", &[Int, Point], Point, |v| data("Point", &[v[1].items()[0].clone(), v[0].clone()])),
    ("record with a base", "(Bag { items: $0, ..$1 })", &[Array, Bag], Bag, |v| data("Bag", &[v[0].clone(), v[1].items()[1].clone()])),
    ("format!", "format!(\"{1:>4}{0:#x}{{{1:+}\", $0, $1)", &[Int, Int], Text, |v| text(format!("{1:>4}{0:#x}{{{1:+}", v[0].int(), v[1].int()))),
    ("format!", "format!(\"{:*^7}{n:03}\", $0, n = $1)", &[Text, Int], Text, |v| text(format!("{:*^7}{:03}", plain(&v[0]), v[1].int()))),
];

/// What a `for` can go through. The meaning gives the items, or the values of a map.
#[rustfmt::skip]
pub const SEQUENCES: &[Operation] = &[
    ("for over a range", "0..$0 % 3 + 1", &[Int], List, |v| ints("", 0..v[0].int().rem_euclid(3) + 1)),
    ("for over a range", "$0 % 2..=$1 % 2 + 1", &[Int, Int], List, |v| ints("", v[0].int() & 1..=(v[1].int() & 1) + 1)),
    ("for over rev or step_by", "(0..2).rev()", &[], List, |_| ints("", (0..2).rev())),
    ("for over rev or step_by", "(1..=5).step_by(2)", &[], List, |_| ints("", (1..=5).step_by(2))),
    ("for over a list", "$0", &[List], List, |v| v.first().cloned()),
    ("for over an array", "$0", &[Array], List, |v| v.first().cloned()),
    ("for over an array", "$0.keys()", &[Map], List, |v| ints("", v[0].items().iter().map(|it| it.items()[0].int()))),
    ("for over a map", "$0", &[Map], Map, |v| ints("", v[0].items().iter().map(|it| it.items()[1].int()))),
    ("for over another collection", "$0", &[Heap], List, |v| v.first().cloned()),
    ("for over another collection", "$0", &[Set], List, |v| v.first().cloned()),
    ("for over another collection", "$0", &[Deque], List, |v| v.first().cloned()),
    ("for over another collection", "$0", &[Bytes], List, |v| v.first().cloned()),
];

/// The type of the place, the text after it, the types of the operands and result, and the meaning.
pub type Update =
    (Type, &'static str, &'static [Type], Type, fn(&mut Value, &[Value]) -> Option<Value>);

fn set(place: &mut Value, value: Option<Value>) -> Option<Value> {
    *place = value?;
    Some(UNIT)
}

fn edit(place: &mut Value, change: impl FnOnce(&mut Vec<Value>)) -> Option<Value> {
    change(place.items_mut());
    Some(UNIT)
}

pub fn push(place: &mut Value, items: &[Value]) -> Option<Value> {
    edit(place, |all| all.extend_from_slice(items))
}

fn extend(place: &mut Value, more: &[Value]) -> Option<Value> {
    push(place, more[0].items())
}

pub fn pop(place: &mut Value, _: &[Value]) -> Option<Value> {
    Some(Value::maybe(place.items_mut().pop()))
}

pub fn pop_front(place: &mut Value, _: &[Value]) -> Option<Value> {
    let items = place.items_mut();
    Some(Value::maybe((!items.is_empty()).then(|| items.remove(0))))
}

fn sort(place: &mut Value, _: &[Value]) -> Option<Value> {
    edit(place, |all| all.sort_by_key(Value::int))
}

fn swap(place: &mut Value, _: &[Value]) -> Option<Value> {
    place.items().get(1)?;
    edit(place, |all| all.swap(0, 1))
}

fn set_first(array: &mut Value, item: &[Value]) -> Option<Value> {
    Some(std::mem::replace(array.items_mut().first_mut()?, item[0].clone()))
}

fn remove_key(map: &mut Value, key: &[Value]) -> Option<Value> {
    let entry = map.find(&key[0]).map(|place| map.items_mut().remove(place));
    Some(Value::maybe(entry.map(|entry| entry.items()[1].clone())))
}

fn update_key(map: &mut Value, key: &[Value]) -> Option<Value> {
    let old = map.part(&key[0]).map_or(7, |old| old.int());
    map.insert(&key[0], Value::Int(old.wrapping_add(1)));
    Some(UNIT)
}

fn add_member(set: &mut Value, item: &[Value]) -> Option<Value> {
    let is_new = !set.items().contains(&item[0]);
    set.items_mut().extend(is_new.then(|| item[0].clone()));
    truth(is_new)
}

fn remove_member(set: &mut Value, item: &[Value]) -> Option<Value> {
    let was_there = set.items().contains(&item[0]);
    set.items_mut().retain(|other| *other != item[0]);
    truth(was_there)
}

#[rustfmt::skip]
pub const UPDATES: &[Update] = &[
    (Int, " += $0", &[Int], Unit, |p, v| set(p, int(p.int().wrapping_add(v[0].int())))),
    (Int, " += $0 + 1", &[Int], Unit, |p, v| set(p, int(p.int().wrapping_add(v[0].int()).wrapping_add(1)))),
    (Int, " -= $0", &[Int], Unit, |p, v| set(p, int(p.int().wrapping_sub(v[0].int())))),
    (Int, " *= $0", &[Int], Unit, |p, v| set(p, int(p.int().wrapping_mul(v[0].int())))),
    (Int, " ^= $0", &[Int], Unit, |p, v| set(p, int(p.int() ^ v[0].int()))),
    (Int, " <<= $0 & 3", &[Int], Unit, |p, v| set(p, int(p.int() << (v[0].int() & 3)))),
    (Int, " /= $0 & 3 | 1", &[Int], Unit, |p, v| set(p, int(p.int().div_euclid(v[0].int() & 3 | 1)))),
    (Int, " %= 5", &[], Unit, |p, _| set(p, int(p.int().rem_euclid(5)))),
    (Text, " ++= $0", &[Text], Unit, |p, v| set(p, text(plain(p) + &plain(&v[0])))),
    (Array, ".push($0)", &[Int], Unit, push),
    (Array, ".push($0 ^ 1)", &[Int], Unit, |p, v| push(p, &[int(v[0].int() ^ 1)?])),
    (Array, ".pop()", &[], Maybe, pop),
    (Array, ".extend($0)", &[Array], Unit, extend),
    (Array, ".swap(0, 1)", &[], Unit, swap),
    (Array, ".reverse()", &[], Unit, |p, _| edit(p, |all| all.reverse())),
    (Array, ".sort()", &[], Unit, sort),
    (Array, ".set_first($0)", &[Int], Int, set_first),
    (Grid, ".set_first($0)", &[Array], Array, set_first),
    (Grid, ".push($0)", &[Array], Unit, push),
    (Grid, ".swap(0, 1)", &[], Unit, swap),
    (Bags, ".push($0)", &[Bag], Unit, push),
    (Map, ".insert($0, $1)", &[Int, Int], Maybe, |p, v| Some(Value::maybe(p.insert(&v[0], v[1].clone())))),
    (Map, ".remove($0)", &[Int], Maybe, remove_key),
    (Map, ".update($0, 7, fn(n) { n + 1 })", &[Int], Unit, update_key),
    (Set, ".insert($0)", &[Int], Bool, add_member),
    (Set, ".remove($0)", &[Int], Bool, remove_member),
    (Heap, ".push($0)", &[Int], Unit, |p, v| push(p, v).and(sort(p, v))),
    (Heap, ".pop()", &[], Maybe, pop_front),
    (Deque, ".push_back($0)", &[Int], Unit, push),
    (Deque, ".push_front($0)", &[Int], Unit, |p, v| edit(p, |all| all.insert(0, v[0].clone()))),
    (Deque, ".pop_back()", &[], Maybe, pop),
    (Deque, ".pop_front()", &[], Maybe, pop_front),
    (Bytes, ".push($0 & 0xFF)", &[Int], Unit, |p, v| push(p, &[int(v[0].int() & 0xFF)?])),
    (Bytes, ".extend($0)", &[Bytes], Unit, extend),
];

/// The parts at some positions, if the value has that constructor.
fn parts(value: &Value, name: &str, places: &[usize]) -> Vec<Value> {
    let found = places.iter().filter_map(|&place| value.items().get(place));
    found.filter(|_| value.is(name)).cloned().collect()
}

/// The second of two parts, if the first is one of the numbers.
fn second_after(value: &Value, firsts: &[i64]) -> Vec<Value> {
    let matches = firsts.iter().filter(|&&first| value.items()[0].int() == first);
    matches.map(|_| value.items()[1].clone()).collect()
}

pub const JUST: Matcher = |v| parts(v, "Just", &[0]);

/// The type that a pattern takes, its text with `$0` for its one variable, and the type of that.
#[rustfmt::skip]
pub const PATTERNS: &[(Type, &str, Type, Matcher)] = &[
    (Maybe, "Just($0)", Int, JUST),
    (List, "[_, $0] | [$0, .._]", Int, |v| parts(v, "List", if v.items().len() == 2 { &[1, 0] } else { &[0] })),
    (Pair, "(0 | 1 | 2 | 3, $0)", Array, |v| second_after(v, &[0, 1, 2, 3])),
    (Point, "Point { x: 1 | 2, y: $0 }", Int, |v| second_after(v, &[1, 2])),
    (Point, "Point { x: 1, y: $0 } | Point { x: $0, .. }", Int, |v| [second_after(v, &[1]), parts(v, "Point", &[0])].concat()),
    (Bag, "Bag { items: $0, at: Point { x: 0 | 1 | 2, .. } }", Array, |v| second_after(&v.items()[1], &[0, 1, 2]).iter().map(|_| v.items()[0].clone()).collect()),
    (Shape, "Circle { radius: $0 } | Oblong { high: $0, .. }", Int, |v| [parts(v, "Circle", &[0]), parts(v, "Oblong", &[1])].concat()),
];

pub fn fill(template: &str, operands: &[impl ToString]) -> String {
    let operands = operands.iter().enumerate();
    operands.fold(template.to_owned(), |text, (place, operand)| {
        text.replace(&format!("${place}"), &operand.to_string())
    })
}
