//! Every generated program that lacks a handler is warned of.

use elab_generator::Alarms;

#[test]
fn no_handler_is_missing_without_a_warning() {
    let alarms = Alarms::of(0..60);
    assert!(alarms.failures.is_empty(), "{alarms}");
    assert!(alarms.risky.lack_a_handler >= 5, "{alarms}");
    assert!(alarms.risky.false_alarms * 3 < alarms.risky.lack_none, "{alarms}");
}
