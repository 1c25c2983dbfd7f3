# use std::task::{Context, Poll, Waker};
elab::elab! {
    pub effect Db { balance(Int) Int }
    pub fn total() { balance(1) + balance(2) }
}

async fn query(account: i64) -> i64 {
    100 * account
}

let future = total().drive(async |DbRequest::Balance(account, rest)| {
    rest.resume(query(account).await)
});
# let polled = std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop()));
# assert_eq!(polled, Poll::Ready(300));
