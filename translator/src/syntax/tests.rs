//! The grammar's corners, recovery and limits. The wording of errors is in `tests/diagnostics`.

use super::*;
use crate::source::on_large_stack;

fn parsed(text: &str) -> Parsed {
    parse(FileId(0), text)
}

/// The structure of an expression, with every node in parentheses.
fn shape(expr: &Expr) -> String {
    let node = |head: &str, parts: &mut dyn Iterator<Item = &Expr>| {
        format!("({head}{})", parts.map(|part| format!(" {}", shape(part))).collect::<String>())
    };
    let of = |head: &str, parts: &[&Expr]| node(head, &mut parts.iter().copied());
    match &expr.kind {
        ExprKind::Literal(Literal::Int(value)) => value.to_string(),
        ExprKind::Literal(other) => format!("{other:?}"),
        ExprKind::Path(path) => path.name.text.clone(),
        ExprKind::Parenthesised(inner) => shape(inner),
        ExprKind::Tuple(items) => node("tuple", &mut items.iter()),
        ExprKind::List(items) => node("list", &mut items.iter()),
        ExprKind::Block(block) => node("block", &mut block.value.as_deref().into_iter()),
        ExprKind::Call(callee, arguments) => node(&shape(callee), &mut arguments.iter()),
        ExprKind::Negate(operand) => of("negate", &[operand]),
        ExprKind::Not(operand) => of("not", &[operand]),
        ExprKind::Binary(operator, _, left, right) => of(operator.symbol(), &[left, right]),
        ExprKind::If { condition, consequence, alternative } => {
            node("if", &mut [condition, consequence].into_iter().chain(alternative).map(|e| &**e))
        }
        ExprKind::Match(ports, arms) => {
            node("match", &mut ports.iter().chain(arms.iter().map(|arm| &arm.body)))
        }
        ExprKind::Handle(handler, body) => of("handle", &[handler, body]),
        ExprKind::Elab(_, None, body) => of("elab", &[body]),
        ExprKind::Elab(_, Some(elaboration), body) => of("elab", &[elaboration, body]),
        ExprKind::Lift(_, body) => of("lift", &[body]),
        ExprKind::Function(_) | ExprKind::Handler(_) | ExprKind::Elaboration(_) => "value".into(),
        ExprKind::Record(it) => {
            node("record", &mut it.fields.iter().map(|it| &it.1).chain(&it.base))
        }
        ExprKind::Field(whole, name) => of(&format!(".{}", name.text), &[whole]),
        ExprKind::MethodCall(it) => node(
            &format!("call.{}", it.name.text),
            &mut [&it.receiver].into_iter().chain(&it.arguments),
        ),
        ExprKind::Index(whole, key) => of("index", &[whole, key]),
        ExprKind::Range { start, end, .. } => {
            node("range", &mut [start, end].into_iter().flatten().map(Box::as_ref))
        }
        ExprKind::Spread(rest) => of("..", &[rest]),
        ExprKind::Assign(operator, _, place, value) => {
            of(&format!("{}=", operator.map_or("", BinaryOperator::symbol)), &[place, value])
        }
        ExprKind::Let(_, value) => of("let", &[value]),
        ExprKind::Loop(it) => match &it.head {
            LoopHead::While(head) | LoopHead::For(_, head) => of("repeat", &[head]),
            LoopHead::Forever | LoopHead::Once => "repeat".into(),
        },
        ExprKind::Jump(it) => node("jump", &mut it.value.iter()),
        ExprKind::Error => "error".into(),
    }
}

#[test]
fn expressions_group_as_the_grammar_says() {
    let cases = [
        ("a || b && c == d + e * -f(g)", "(|| a (&& b (== c (+ d (* e (negate (f g)))))))"),
        ("a - b - c ++ d", "(++ (- (- a b) c) d)"),
        ("a -1 - -2", "(- (- a 1) -2)"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("(1_000, 2.0e-3, \"\\u{e9}\")", "(tuple 1000 Float(0.002) String(\"é\"))"),
        ("a!=b", "(!= a b)"),
        ("try!(x') != s''", "(!= (try! x') s'')"),
        ("if!a { if!(b) }", "(if (not a) (block (if! b)))"),
        ("if then then and else lift(import)", "(if then and (lift import))"),
        ("if a { b } else if c then d else e + 1", "(if a (block b) (if c d (+ e 1)))"),
        ("handle[h] { a }(0) + 1", "(handle h (+ ((block a) 0) 1))"),
        ("(handle[h] { a })(0)", "((handle h (block a)) 0)"),
        ("handle m::h (a, b)", "(handle h (tuple a b))"),
        ("handle lift [a]", "(handle lift (list a))"),
        ("handle handler(s = 1) { a() { s }; @b() { s }, } c", "(handle value c)"),
        ("1 + elab [e] [a]", "(+ 1 (elab e (list a)))"),
        ("lift[E[Int]] @op(a)", "(lift (@op a))"),
        ("{ let x = 1; fn f() { x } and fn g() { x } and(x, y); }", "(block (and x y))"),
        ("match elab a, b { <op(x) -> k>, <m>=> 1, -1, [_ ..r], if a > b => 2 }", {
            "(match (elab a) b 1 2)"
        }),
        ("/* a /* b */ c */ (a,) # d\n // e\n", "a"),
        ("a | b ^ c & d << e + 1 == f >> 0x1F", "(== (| a (^ b (& c (<< d (+ e 1))))) (>> f 31))"),
        (
            "t.0.1[i].f(b'a').g += 1..n - 1",
            "(+= (.g (call.f (index (.1 (.0 t)) i) 97)) (range 1 (- n 1)))",
        ),
        ("a <<= [x, ..y]", "(<<= a (list x (.. y)))"),
        (
            "(while(a, b), while (a) < b { c }, while!a {})",
            "(tuple (while a b) (repeat (< a b)) (repeat (not a)))",
        ),
        ("while(a, b) == if c { d }", "(== (while a b) (if c (block d)))"),
        (
            "(for(a, b), for (a, b) in c.. {}, loop {}, 'a: loop { break 'a })",
            "(tuple (for a b) (repeat (range c)) repeat repeat)",
        ),
        ("match loop { n => return }", "(match loop return)"),
        ("if break then a else continue", "(if break a continue)"),
        (
            "(handle h { x }, handle[h] P { x }, handle b'a')",
            "(tuple (handle h (block x)) (handle h (record x)) (handle b' a'))",
        ),
        ("if let p = a || b {}", "(if (|| (let a) b) (block))"),
        ("{ if a { b } (c, d) }", "(block (tuple c d))"),
        ("{ if a { b } else { c } (d) }", "(block ((if a (block b) (block c)) d))"),
        ("{ match a {} [b] }", "(block (list b))"),
        (
            "match a { 1 => { b } -1 => { c } (d, e) => { f } (g), <m> => {} <op() -> k> => h }",
            "(match a (block b) (block c) ((block f) g) (block) h)",
        ),
    ];
    for (text, expected) in cases {
        let parsed = parsed(&format!("let main = {text};"));
        assert_eq!(parsed.diagnostics, [], "{text}");
        let DeclKind::Let(binding) = &parsed.decls[0].kind else { panic!("{text}") };
        assert_eq!(shape(&binding.value), expected);
    }
}

#[test]
fn a_jump_can_be_read_as_a_use_of_its_word() {
    let cases = [
        ("return (a + b) * 2", "(* (return (+ a b)) 2)"),
        ("break(a, b)(c) == d", "(== ((break a b) c) d)"),
        ("return - a / b + c", "(+ (- return (/ a b)) c)"),
        ("return -1 * a < b", "(< (- return (* 1 a)) b)"),
        ("return!(a) && b", "(&& (return! a) b)"),
    ];
    for (text, expected) in cases {
        let parsed = parsed(&format!("let main = {text};"));
        let DeclKind::Let(binding) = &parsed.decls[0].kind else { panic!("{text}") };
        let ExprKind::Jump(jump) = &binding.value.kind else { panic!("{text}") };
        assert_eq!(shape(&jump.as_use_of_name().unwrap()), expected);
    }
}

#[test]
fn unusual_declarations_parse() {
    let cases = [
        "import a import b::c; pub use d",
        "effect E! { a!(<Throw[x]> a, <> b) -> a; b!() fn() <|e> a, c!() () d!() (a, b) }",
        "fn f(x: <> Int, (a, b): (a, b)) -> <A | <B | <>>> <> Int { x }",
        "let h: Handler[<E, F>, a, <|e> List[a]]= h; let e: Elab[H!, <>] = e;",
        "type Void {} and pub type T[a,] { A(fn(a) a,), }",
        "extern fn f(Int) Int = ::m::handler::<Vec<u8>>; extern type T;",
    ];
    for text in cases {
        assert_eq!(parsed(text).diagnostics, [], "{text}");
    }
}

#[test]
fn only_one_rust_type_follows_extern() {
    let text = |rust: &str| match parsed(&format!("extern type T = {rust};")) {
        Parsed { diagnostics, .. } if !diagnostics.is_empty() => None,
        Parsed { decls, .. } => match &decls[0].kind {
            DeclKind::ExternType(_, rust, _) => rust.clone().map(|rust| rust.text),
            _ => None,
        },
    };
    for rust in ["Rc<dyn Fn(&'static str, [u8; 4]) -> (i64, u8) + Send>", "Vec<Vec<u8>>"] {
        assert_eq!(text(rust).as_deref(), Some(rust));
    }
    for rust in ["u8 } fn f() {", "Vec<u8", "for", "vec!", "\"u8\"", "u8 as u8"] {
        assert_eq!(text(rust), None, "{rust}");
    }
}

#[test]
fn doc_comments_reach_what_follows() {
    let parsed = parsed("/// One\n//// no\n///two\ntype T { /// Three\n A() }");
    let DeclKind::Type(data) = &parsed.decls[0].kind else { panic!() };
    assert_eq!(parsed.decls[0].docs, [" One", "two"]);
    assert_eq!(data.constructors[0].docs, [" Three"]);
    assert_eq!(parsed.comments.len(), 4);
}

#[test]
fn each_fault_is_reported_once() {
    let lines = [
        "let a = 1 + ;",
        "fn b(x) { let y = f(x, ; y }",
        "let c = match x { 1 -> 2, _ => 3 };",
        "let d = f(1",
        "type E { A(Int Int) }",
        "let f = 0x1G;",
        "fn g() { a() b() }",
        "fn h() { if a { b }",
    ];
    let text = lines.join("\n");
    let parsed = parsed(&text);
    let line = |it: &Diagnostic| text[..it.span.start as usize].matches('\n').count();
    assert_eq!(parsed.diagnostics.iter().map(line).collect::<Vec<_>>(), [0, 1, 2, 4, 4, 5, 6, 7]);
    assert_eq!(parsed.decls.len(), lines.len());
}

#[test]
fn long_programs_pass_and_deep_ones_get_one_error() {
    let errors = |text: String| on_large_stack(|| parsed(&text).diagnostics);
    let main = |before: &str, after: &str, count: usize| {
        format!("let main = {}1{};", before.repeat(count), after.repeat(count))
    };
    assert_eq!(errors(main("if a then 1 else ", "", 500)), []);
    assert_eq!(errors(main("", " + 1", 5_000)), []);
    assert_eq!(errors(format!("let main = [{}];", "f(1 + 1), ".repeat(2 * MAX_DEPTH))), []);
    let too_deep = [
        main("(", ")", 200_000),
        main("-", "", 2 * MAX_DEPTH),
        main("", " + 1", 2 * MAX_DEPTH),
        main("", "()", 2 * MAX_DEPTH),
        main("", ".a[0]", MAX_DEPTH),
        main("a = ", "", 2 * MAX_DEPTH),
        main("return ", "", 2 * MAX_DEPTH),
        main("loop { ", " }", 2 * MAX_DEPTH),
        main("P { x: ", " }", 2 * MAX_DEPTH),
        main("if a { 1 } else ", "", 2 * MAX_DEPTH),
        main("(", &format!("{})", " + 1".repeat(200)), 200),
        "fn f() {".repeat(2 * MAX_DEPTH),
        "mod m {".repeat(2 * MAX_DEPTH),
        format!("let {}", "[".repeat(2 * MAX_DEPTH)),
        format!("let x: {}", "<A[".repeat(2 * MAX_DEPTH)),
    ];
    for text in too_deep {
        let errors = errors(text);
        assert!(matches!(&errors[..], [only] if only.message.contains("too deeply")), "{errors:?}");
    }
}

#[test]
fn an_attribute_is_a_whole_line_directly_above() {
    let attributes = |text: &str| match &parsed(text).decls[0].kind {
        DeclKind::Type(ty) => ty.attributes.len(),
        _ => panic!("it is a type"),
    };
    assert_eq!(attributes("#[derive(A)]\n/// b\n  #[serde(c = \"]\")] \npub type T { x: Int }"), 2);
    assert_eq!(attributes("pub type T {\n#[serde(skip)]\nx: Int }"), 1);
    let comments = [
        "#[derive(A)]\n\n",
        "#[derive(A)]\n# b\n",
        "#[derive(A)] b\n",
        "#[derive(A]\n",
        "#[repr(C)]\n",
    ];
    for comment in comments {
        assert_eq!(attributes(&format!("{comment}pub type T {{ x: Int }}")), 0, "{comment}");
    }
    let trailing = "pub type T { #[serde(skip)]\nx: Int }";
    assert_eq!(attributes(trailing), 0);
    #[cfg(feature = "formatter")]
    assert!(
        crate::format::format(
            crate::source::FileId(0),
            &trailing.replace("{ ", "{ y: Int,\n/* */ ")
        )
        .is_err()
    );
}
