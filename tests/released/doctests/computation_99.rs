use elab::io::StdIo;

let shown = elab::elab!(<Ask, Console> {
    effect Ask { ask() Int }
    println(std::show(ask()))
});
shown.run_each((|| 42, StdIo));
