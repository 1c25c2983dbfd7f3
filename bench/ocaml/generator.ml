open Effect
open Effect.Deep

type _ Effect.t += Yield : int -> unit Effect.t
type tree = Leaf | Node of tree * int * tree
type stream = End | More of int * (unit, stream) continuation

let rec tree height =
  if height = 0 then Leaf else let t = tree (height - 1) in Node (t, height, t)

let rec in_order = function
  | Leaf -> ()
  | Node (l, v, r) -> in_order l; perform (Yield v); in_order r

let stream t =
  match in_order t with
  | () -> End
  | effect Yield v, k -> More (v, k)

let rec total acc = function
  | End -> acc
  | More (v, rest) -> total (acc + v) (continue rest ())

let () = Printf.printf "%d\n" (total 0 (stream (tree Input.size)))
