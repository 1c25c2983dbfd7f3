use super::{Builtin, BuiltinType, Shape};
use crate::frontend;
use crate::source::{NoFiles, on_large_stack};
use crate::typed::{Program, TypePrinter};

fn std_library() -> Program {
    on_large_stack(|| frontend::analyse("empty.elab".into(), String::new(), &mut NoFiles)).program
}

/// As Elab writes it.
fn spelled(shape: &Shape) -> String {
    let applied = |name: &str, parts: &[Shape]| match parts {
        [] => name.to_owned(),
        _ => format!("{name}[{}]", listed(parts)),
    };
    match *shape {
        Shape::Builtin(builtin, parts) => applied(builtin.name(), parts),
        Shape::Tuple(items) => format!("({})", listed(items)),
        Shape::Maybe(parts) => applied("Maybe", parts),
        Shape::Result(parts) => applied("Result", parts),
        Shape::List(parts) => applied("List", parts),
        Shape::Variable('N') => super::NUMBER.to_owned(),
        Shape::Variable(letter) => letter.to_lowercase().to_string(),
        Shape::Borrowed(shape) => spelled(shape),
    }
}

fn listed(shapes: &[Shape]) -> String {
    shapes.iter().map(spelled).collect::<Vec<_>>().join(", ")
}

#[test]
fn std_declares_each_builtin_with_the_types_of_its_row() {
    let program = std_library();
    assert!(!program.extern_fns.is_empty());
    for declared in program.extern_fns.values() {
        let row = declared.builtin.expect("only `std` is loaded").description();
        let mut printer = TypePrinter::new(&program);
        assert_eq!(
            (row.name, printer.list(&declared.params), printer.ty(declared.result)),
            (row.name, listed(row.params), spelled(&row.result)),
        );
    }
}

#[test]
fn std_declares_each_builtin_collection() {
    let declared: Vec<_> = std_library().extern_types.values().map(|it| it.builtin).collect();
    for &builtin in BuiltinType::ALL {
        assert_eq!(declared.contains(&Some(builtin)), builtin.is_declared(), "{builtin:?}");
    }
}

#[test]
fn no_two_rows_have_one_name() {
    for &builtin in Builtin::ALL {
        assert_eq!(Builtin::named(builtin.name()), Some(builtin));
    }
}
