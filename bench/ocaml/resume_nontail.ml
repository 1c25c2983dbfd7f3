open Effect
open Effect.Deep

type _ Effect.t += Step : int -> unit Effect.t

let rec steps n start = if n = 0 then start else (perform (Step n); steps (n - 1) start)

let mixed n start =
  try steps n start with
  | effect Step x, k -> abs (x - 503 * continue k () + 37) mod 1009

let rec rounds n left value = if left = 0 then value else rounds n (left - 1) (mixed n value)

let () = Printf.printf "%d\n" (rounds Input.size 1000 0)
