//! The short runs that are part of `cargo test`.

use elab_generator::{Campaign, Counts, Form, Path, Profile, Report, generate, generate_everyday};

/// What the generator is meant to reach.
const CONSTRUCTS: &[&str] = &[
    "argument passed by name",
    "argument under a handler",
    "clause that aborts",
    "clause that goes on after it resumes",
    "clause that resumes last",
    "clause that resumes or aborts",
    "clause that resumes twice",
    "clause that stores resume",
    "closure",
    "data type",
    "effect with a parameter",
    "elab",
    "function under several handlers",
    "generalised binding",
    "handler as a value",
    "handler of std",
    "handler or elaboration chosen at run time",
    "handler under one of the same effect",
    "handler with parameters",
    "higher-order function",
    "implicit elab",
    "lift",
    "mutual recursion",
    "operation that may fail",
    "pattern that replays",
    "pile of handlers",
    "polymorphic function",
    "polymorphic operation",
    "ports in a loop",
    "program dense with state",
    "resume under a handler",
    "row on a parameter",
    "tail call",
    "two ports",
    "undeclared operation",
];

const EVERYDAY_CONSTRUCTS: &[&str] = &[
    "Array",
    "Bytes",
    "Deque",
    "HashMap",
    "HashSet",
    "Heap",
    "assignment in an operand",
    "assignment to a tuple",
    "bit operator",
    "break",
    "clause that resumes twice",
    "closure",
    "compound assignment",
    "constructor with fields",
    "continue",
    "effect alias",
    "for over a generator",
    "for over a list",
    "for over a map",
    "for over a range",
    "for over a type with its own each",
    "for over an array",
    "for over another collection",
    "format!",
    "function of a type",
    "handler with a parameter",
    "if let",
    "jump out of a guard",
    "jump out of an inner loop",
    "jump out of elab",
    "jump out of lift",
    "jump to a label",
    "labelled block",
    "let else",
    "loop with a value",
    "method with &mut self",
    "method with self",
    "mut in a pattern or parameter",
    "operation in a loop",
    "or-pattern",
    "place at depth 2 or more",
    "record with a base",
    "resumption stored in a collection",
    "return",
    "two ports",
    "type alias",
    "while",
    "while let",
];

#[test]
fn every_everyday_construct_is_common() {
    let mut counts = Counts::default();
    (0..500).for_each(|seed| counts.merge(&generate_everyday(seed).constructs));
    for construct in EVERYDAY_CONSTRUCTS {
        assert!(counts.get(construct) >= 5, "too few of: {construct}\n{counts}");
    }
}

#[test]
fn every_construct_is_common() {
    let mut counts = Counts::default();
    (0..1000).for_each(|seed| counts.merge(&generate(seed, Form::of(seed)).constructs));
    for construct in CONSTRUCTS {
        assert!(counts.get(construct) >= 10, "too few of: {construct}\n{counts}");
    }
}

fn short_campaign() -> Campaign {
    Campaign {
        seeds: 0..40,
        is_everyday: false,
        has_cleanup: false,
        mutants: 4,
        compiled_mutants: 1,
        paths: Path::BOTH.into(),
        profile: Some(Profile::Quick),
        record: None,
        compares_forms: true,
        jobs: 2,
        deadline: None,
    }
}

fn without_failures(campaign: Campaign) -> Report {
    let report = campaign.run(|_| {}).unwrap();
    let failures: String = report.failures.iter().map(|failure| failure.as_test()).collect();
    assert!(failures.is_empty(), "{report}\n{failures}");
    report
}

#[test]
fn programs_agree_when_rustc_optimises() {
    let profile = Some(Profile::Release);
    let report =
        without_failures(Campaign { seeds: 40..43, mutants: 0, profile, ..short_campaign() });
    assert_eq!(report.tally.outcomes.get("programs that agree three ways"), 3, "{report}");
}

#[test]
fn everyday_programs_do_what_the_model_says() {
    let campaign = Campaign { seeds: 0..20, is_everyday: true, mutants: 2, ..short_campaign() };
    let report = without_failures(campaign);
    for outcome in ["programs that do what the model says", "programs that agree three ways"] {
        assert_eq!(report.tally.outcomes.get(outcome), 20, "{report}");
    }
}

#[test]
fn each_cleanup_runs_once() {
    let campaign = Campaign { seeds: 0..10, has_cleanup: true, mutants: 0, ..short_campaign() };
    let report = without_failures(campaign);
    for outcome in
        ["programs in which each defer runs once, by count", "programs that agree three ways"]
    {
        assert!(report.tally.outcomes.get(outcome) > 0, "{report}");
    }
}

#[test]
fn programs_forms_and_mutants_agree() {
    let report = without_failures(short_campaign());
    for (outcome, least) in [
        ("programs that agree three ways", 35),
        ("equivalent forms that agree", 70),
        ("mutants that agree three ways", 10),
    ] {
        assert!(report.tally.outcomes.get(outcome) >= least, "too few {outcome}\n{report}");
    }
}
