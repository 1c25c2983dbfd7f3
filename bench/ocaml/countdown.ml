open Effect
open Effect.Deep

type _ Effect.t += Current : int Effect.t | Set : int -> unit Effect.t

let rec count_down () =
  let n = perform Current in
  if n = 0 then n else (perform (Set (n - 1)); count_down ())

let run (start : int) =
  let counter = ref start in
  try count_down () with
  | effect Current, k -> continue k !counter
  | effect Set n, k -> counter := n; continue k ()

let () = Printf.printf "%d\n" (run Input.size)
