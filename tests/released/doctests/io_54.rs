



}

call(elab::io::StdIo, false);
