use elab::Step;

elab::elab! {
    pub effect Coin { toss() Bool }
    pub fn prize() { if toss() { 100 } else { 1 } }
}

let Step::Request(CoinRequest::Toss(rest)) = prize().step() else { panic!("it tosses") };
assert!(matches!(rest.clone().resume(true), Step::Done(100)));
assert!(matches!(rest.resume(false), Step::Done(1)));
