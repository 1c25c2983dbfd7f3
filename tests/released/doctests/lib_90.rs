mod rules {
    elab::include_elab!("examples/rules/discount.elab");
}

assert_eq!(rules::percent_off(rules::Tier::Gold), 10);
