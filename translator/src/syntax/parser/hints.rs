//! Advice for a syntax error, mostly to those who bring the habits of another language.

use super::Parser;
use crate::lean::MapEach;
use crate::syntax::TokenKind;

/// What the parser was about to read, or had just read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Arm,
    BeforeExpr,
    BeforePattern,
    BeforeType,
    Branch,
    Clause,
    Constructor,
    Decl,
    EffectHead,
    Expr,
    Handle,
    HandlerParameter,
    Name,
    Other,
    Parameters,
    Pattern,
    Request,
    Row,
    Signature,
    Target,
    Type,
    TypeHead,
}

const FUNCTION: &str = "declare a function as `fn name(x, y) { body }`";
const LAMBDA: &str = "write a function as `fn(x) { body }`";
const DATA: &str = "declare a type as `type Shape { Circle(Float), Point() }`";
const RESERVED: &str = "this word is reserved: choose another name";
const LIST_PATTERN: &str = "match a list with `[x, ..rest]`, or with `[x, ..]` to ignore the rest";

impl Parser {
    /// What to write in place of the current token.
    pub(super) fn hint(&self, wanted: Place) -> Option<&'static str> {
        let spell = |kind: &TokenKind| match kind {
            TokenKind::Other(character) => character.to_string(),
            _ => kind.spelling().to_owned(),
        };
        let words = [&self.previous().kind, self.kind(), self.ahead(1)].map_each(spell);
        let [before, here, next] = words.each_ref().map(String::as_str);
        let last = if self.finished.1 == self.position { self.finished.0 } else { Place::Other };
        Some(match (if wanted == Place::Other { last } else { wanted }, here) {
            (_, "-") if next == "-" => "a comment starts with `#` or `//`",
            (_, ")" | "]" | "}") if !self.at_closing() => "this bracket closes nothing: remove it",
            (Place::Decl, _) => self.before_decl(before, here, next),
            (Place::BeforeExpr, _) => return before_expr(before, here),
            (Place::Arm, ";") => "separate the arms with `,`; put several statements in `{ }`",
            (Place::Expr | Place::Arm, _) => return self.after_expr(before, here),
            (Place::Branch, "=") => "compare with `==`",
            (Place::Branch, _) => self
                .after_expr(before, here)
                .unwrap_or("write `if c { a } else { b }`, or `if c then a else b`"),
            (Place::Handle, _) => "write `handle[h] body`, where `h` is a `handler { ... }`",
            (Place::HandlerParameter, _) => "give each parameter a first value: `handler(n = 0)`",
            (Place::Target, _) => "name the effects that it uses: `elaboration H! -> <E> { ... }`",
            (Place::Request, _) => "a request is `<operation(x) -> k>`, and anything is `<m>`",
            (Place::Clause, _) => "write a clause as `operation(x) { resume(result) }`",
            (Place::Signature, _) => "declare an operation as `name(Int, String) Bool`",
            (Place::Constructor, _) => {
                "a constructor is `Point(Int, Int)`, or `Point { x: Int, y: Int }` with names"
            }
            (Place::TypeHead | Place::EffectHead, "<") => "write the parameters as `Name[a, b]`",
            (Place::TypeHead, _) => DATA,
            (Place::EffectHead, _) => "declare an effect as `effect Ask { ask() Int }`",
            (Place::Parameters, ":") => "the result type takes no colon: `fn f(x: Int) Int { x }`",
            (Place::Parameters, _) => "put the body in braces: `fn f(x) { x + 1 }`",
            (Place::Name, "*" | "{") if before == "::" => {
                "`use m;` brings in all that `m` exports, and `m::x` reaches one name"
            }
            (Place::Name, _) if before == "::" => "put an item before a list with `Cons(x, xs)`",
            (Place::Name, "(") if before == "fn" => FUNCTION,
            (Place::Name | Place::BeforePattern, _) if self.kind().is_keyword() => RESERVED,
            (Place::BeforePattern, _) if before == ".." => LIST_PATTERN,
            (Place::BeforePattern, "|") => "an arm takes no `|`: separate the arms with `,`",
            (Place::Pattern, "->") => "an arm is `pattern => value`",
            (Place::Pattern, ".." | "..=") => {
                "test for a range in a guard: `n if 1 <= n && n <= 5`"
            }
            (Place::Pattern, ":") => {
                "only a `let` or the parameter of a `fn` takes a type; a list is `[x, ..rest]`"
            }
            (Place::Pattern, ";") => {
                "give it a value: `let x = 0;`, or `let x = if c { a } else { b };`"
            }
            (Place::Pattern, "@") => {
                "a pattern has no `@`: name the whole value before the `match`"
            }
            (Place::Pattern, _) if before == "ref" => {
                "there are no references, so a name needs no `ref`"
            }
            (Place::Pattern, _) if self.is_name(0) && before.starts_with(char::is_uppercase) => {
                "a constructor takes parentheses, `Just(x)`, and a type follows a colon, `x: Int`"
            }
            (Place::Pattern, _) if self.is_name(0) => FUNCTION,
            (Place::BeforeType, "[") => {
                "the type of a list is `List[Int]`, and of an array `Array[Int]`"
            }
            (Place::BeforeType, "<") => "a row belongs before a function's result: `fn() <E> Int`",
            (Place::BeforeType, _) if last == Place::Row => {
                "a type follows the row, `()` if there is no result: `<Console> ()`"
            }
            (Place::BeforeType, ":") => "the result type takes no colon: `ask() Int`",
            (Place::BeforeType, _) if before == ")" => "a function type has a result: `fn(Int) ()`",
            (Place::Type, "->") => "the type of a function is `fn(Int) Int`",
            (Place::Type, ":") => "write the type alone, without a name: `put(Int) ()`",
            (Place::Type, "=") => "put the body in braces: `fn f(x) Int { x + 1 }`",
            (Place::Type, _) if self.is_name(0) => {
                "type arguments take brackets, `Maybe[Int]`, and effects a row, `<Ask> Int`"
            }
            (Place::Row, "<") => "type arguments take square brackets: `<State[Int]>`",
            (Place::Row, _) => "a row is `<A, B>`, or `<A, B | e>` if there may be more",
            (Place::Other, "<") => "remove this: a lower-case name in a type is a variable already",
            (Place::Other, _) if self.is_name(0) && self.is_after("fn") => FUNCTION,
            _ => return None,
        })
    }

    /// Whether `word` comes before the previous token.
    fn is_after(&self, word: &str) -> bool {
        self.position >= 2 && self.tokens[self.position - 2].kind.spelling() == word
    }

    fn before_decl(&self, before: &str, here: &str, next: &str) -> &'static str {
        match here {
            ";" => "remove this `;`",
            "fun" | "def" | "func" | "function" => FUNCTION,
            "data" | "newtype" | "class" => DATA,
            "val" | "var" | "const" | "static" => "bind a value with `let name = value;`",
            "trait" | "instance" => "there are no traits: give a type methods with `impl Type { }`",
            "module" => "write `mod name { ... }`; a file is a module without saying so",
            "handler" => "give the handler a name: `let h = handler { ... };`",
            "and" if before == "pub" => "write `and pub`",
            "as" => "an import cannot be renamed: reach its names as `m::x`",
            "." => "a path is written with `::`, as in `use std::list;`",
            _ if self.is_name(0) && (next == ":" || next == "::" && self.is_spaced(1)) => {
                "types are written in the declaration: `fn f(x: Int) Int { x }`"
            }
            _ if self.is_name(0) && next == "=" => "bind a value with `let name = value;`",
            _ if self.is_name(0) && self.is_name(1) => FUNCTION,
            _ => "a program is made of declarations: put what it does in `let main = ...;`",
        }
    }

    fn after_expr(&self, before: &str, here: &str) -> Option<&'static str> {
        Some(match (before, here) {
            ("case" | "switch", _) => "write `match value { pattern => result, ... }`",
            ("with" | "try", _) | (_, "with") => "install a handler with `handle[h] { ... }`",
            ("val" | "var" | "const", _) => "bind a value with `let name = value;`",
            ("perform", _) => "call an operation as you would a function: `ask()`",
            ("do", _) => "remove `do`: a block runs its statements in order",
            ("not", _) | (_, "and" | "or") if !self.next_is("fn") => {
                "the operators on `Bool` are `&&`, `||` and `!`"
            }
            (_, "elif" | "elsif") => "write `else if`",
            (_, "in") => "write a block: `{ let x = 1; x + 1 }`",
            (_, "where") => "bind the names first, with `let`",
            (_, "as") => {
                "convert with a method, such as `n.to_float()` or `x.to_int()`; every integer is an `Int`"
            }
            (_, "->" | "=>") => LAMBDA,
            (_, ":") => "put an item before a list with `Cons(x, xs)`; annotate with `let x: Int`",
            (_, "?") => {
                "there is no `?`: write `let Just(x) = e else { return Nothing() };`, or make the \
                 failure an effect with `or_throw(result)`"
            }
            (_, "::") => {
                "a call takes no type arguments: annotate a variable, as in `let n: Int = ..;`, and \
                 parse with `parse_int()`"
            }
            (_, "$") => "apply a function with parentheses: `f(g(x))`",
            _ if self.is_juxtaposed() => "a call takes parentheses: `f(x, y)`",
            _ => return None,
        })
    }

    /// Whether an operand follows a name on its line.
    fn is_juxtaposed(&self) -> bool {
        matches!(self.previous().kind, TokenKind::Name(_))
            && (self.is_name(0) || self.at_literal())
            && self.is_spaced(0)
    }

    /// Whether one space comes before the token at `distance`.
    fn is_spaced(&self, distance: usize) -> bool {
        let position = self.position + distance;
        position > 0 && self.tokens[position - 1].span.end + 1 == self.tokens[position].span.start
    }
}

fn before_expr(before: &str, here: &str) -> Option<&'static str> {
    Some(match (before, here) {
        (_, "\\") => LAMBDA,
        ("|", ">") => "apply a function with parentheses: `f(g(x))`",
        ("++", ";") => "add one with `n += 1`",
        ("==" | "!=", "=") => "compare with `==` or `!=`",
        ("*", "*") => "write `pow(base, exponent)`",
        ("<", ">") => "join strings with `++`",
        (_, "let") => "a `let` stands in a block: `{ let x = 1; x + 1 }`",
        (_, "type" | "effect" | "mod" | "use" | "pub") => {
            "only `let` and `fn` can stand in a block: move this outside the function"
        }
        ("}" | ";", ";") => "remove this `;`",
        (_, "else") => "`else` follows the block of an `if`, with no `;` between them",
        (_, "..") => "a range has a start, as in `0..n`",
        (_, ".") => "a `Float` has digits on both sides: `0.5`",
        _ => return None,
    })
}
