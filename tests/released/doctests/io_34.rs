let name = elab::elab!(<EnvVars> env_var("CARGO_PKG_NAME")).run(elab::io::StdIo);
assert_eq!(name.map(String::from), std::env::var("CARGO_PKG_NAME").ok());
