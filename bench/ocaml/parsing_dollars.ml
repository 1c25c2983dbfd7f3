open Effect
open Effect.Deep

type _ Effect.t += Read : char Effect.t | Emit : int -> unit Effect.t
exception Stop

let rec parse run =
  match perform Read with
  | '$' -> parse (run + 1)
  | '\n' -> perform (Emit run); parse 0
  | _ -> raise_notrace Stop

let summed body =
  let total = ref 0 in
  match body () with
  | () -> !total
  | effect Emit n, k -> total := !total + n; continue k ()

let stopped body = try body () with Stop -> ()

let fed lines body =
  let line = ref 0 and left = ref 0 in
  try body () with
  | effect Read, k ->
      if !line > lines then discontinue k Stop
      else if !left = 0 then (incr line; left := !line; continue k '\n')
      else (decr left; continue k '$')

let () =
  Printf.printf "%d\n" (summed (fun () -> stopped (fun () -> fed Input.size (fun () -> parse 0))))
