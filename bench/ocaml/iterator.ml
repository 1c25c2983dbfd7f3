open Effect
open Effect.Deep

type _ Effect.t += Emit : int -> unit Effect.t

let run last =
  let total = ref 0 in
  match for n = 0 to last do perform (Emit n) done with
  | () -> !total
  | effect Emit n, k -> total := !total + n; continue k ()

let () = Printf.printf "%d\n" (run Input.size)
