//! `elab!(<row> expression)`, and its splices.

use elab::elab;

#[test]
fn a_block_may_begin_with_declarations() {
    let x = 32;
    let y: i64 =
        elab!(<> { effect Ask { ask() Int } handle[handler { ask() { resume($x) } }] ask() + 10 });
    assert_eq!(y, 42);
    let shown = elab!(<> {
        fn one() { 1 }
        mod m { pub fn two() { one() + one() } }
        let scale = $x;
        type Pair { Pair(Int, Int) }
        effect Scaled! { scaled!(Int) Int }
        elaboration Scaled! -> <> { scaled!(n) { scale * n } }
        std::show(Pair(m::two(), elab scaled!(2)))
    });
    assert_eq!(shown, "Pair::Pair(2, 64)");
}

#[test]
fn splices_are_evaluated_first_once_and_in_order() {
    let mut order = Vec::new();
    let mut note = |n: i64| {
        order.push(n);
        n
    };
    let value =
        elab!(<> { let f = fn() { $(note(1)) }; if true { f() + f() } else { $(note(2)) } });
    assert_eq!((value, order), (2, vec![1, 2]));
}

#[test]
fn splices_take_what_parameters_take() {
    let (name, numbers, expression) = (String::from("a"), vec![1, 2], 0.5);
    assert_eq!(elab!(<> $name ++ $name), "aa");
    assert_eq!(elab!(<> std::list::map($(|n| n * 2), $numbers)), [2, 4]);
    assert_eq!(elab!(<> $expression * 2.0), 1.0);
    assert_eq!(elab!(<> ($('x'), $(elab!(<> 1 + 1)))), ('x', 2));
}

#[test]
fn tokens_mean_what_they_mean_in_a_file() {
    let (a, b) = (1, 2);
    assert!(elab!(<> $a!=$b && !false && if !true { false } else { true }));
    assert_eq!(elab!(<> (-9223372036854775808, 3 -1, 1_0.0e-1)), (i64::MIN, 2, 1.0));
    assert_eq!(elab!(<> "\u{e9}\n" ++ r#"\"#), "é\n\\");
    assert_eq!(elab!(<> match @peek(1) { <@peek(n) -> _>=> n, n => n }), 1);
}

#[test]
fn a_macro_can_write_the_tokens() {
    macro_rules! doubled {
        ($value:expr) => {
            elab!(<> 2 * $value)
        };
    }
    assert_eq!(doubled!(1 + 2), 6);
}
