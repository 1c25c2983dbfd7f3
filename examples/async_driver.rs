//! Straight-line Elab code, driven on Tokio: each operation is awaited.

use elab::Str;
use std::time::Duration;
use tokio::{runtime, task, time};

elab::elab! {
    use std::result;

    pub effect Network {
        fetch(String) Result[String, String]
        /// Waits for so many milliseconds.
        sleep(Int) ()
    }

    /// Tries three times, and waits twice as long after each failure.
    pub fn fetch_patiently(page: String) <Network> Result[String, String] {
        for delay in [10, 20] {
            if let Ok(text) = fetch(page) { return Ok(text) }
            sleep(delay)
        }
        fetch(page)
    }
}

/// Stands for a real server.
async fn flaky_server(page: &str, is_busy: bool) -> Result<Str, Str> {
    time::sleep(Duration::from_millis(5)).await;
    if is_busy { Err("busy".into()) } else { Ok(format!("<h1>{page}</h1>").into()) }
}

async fn download(page: &str, failures: u32) -> Result<Str, Str> {
    let mut attempts = 0;
    let answer = async |request| match request {
        NetworkRequest::Fetch(page, rest) => {
            attempts += 1;
            rest.resume(flaky_server(&page, attempts <= failures).await)
        }
        NetworkRequest::Sleep(milliseconds, rest) => {
            println!("{page}: waiting for {milliseconds} ms");
            time::sleep(Duration::from_millis(milliseconds.unsigned_abs())).await;
            rest.resume(())
        }
    };
    fetch_patiently(page).drive(answer).await
}

fn main() -> std::io::Result<()> {
    let runtime = runtime::Builder::new_current_thread().enable_time().build()?;
    // A computation stays on its thread, so its tasks are local ones.
    task::LocalSet::new().block_on(&runtime, async {
        let home = task::spawn_local(download("home", 2));
        let news = task::spawn_local(download("news", 5));
        let outcomes = (home.await?, news.await?);
        println!("{outcomes:?}");
        assert_eq!(outcomes, (Ok("<h1>home</h1>".into()), Err("busy".into())));
        Ok(())
    })
}

#[test]
fn it_runs() -> std::io::Result<()> {
    main()
}
