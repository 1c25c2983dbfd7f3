(* An operation that never resumes is an exception in OCaml, which is faster than an effect. *)
exception Early of int

let rec product = function
  | [] -> 0
  | 0 :: _ -> raise_notrace (Early 0)
  | n :: rest -> n * product rest

let rec rounds numbers left total =
  if left = 0 then total
  else rounds numbers (left - 1) (total + try product numbers with Early r -> r)

let () = Printf.printf "%d\n" (rounds (List.init 1001 (fun i -> 1000 - i)) Input.size 0)
