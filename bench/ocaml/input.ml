(* The size of the problem: the first argument, or 5. *)
let size = try int_of_string Sys.argv.(1) with _ -> 5
