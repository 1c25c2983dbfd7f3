type expr =
  | Constant of int
  | X
  | Sum of expr * expr
  | Product of expr * expr
  | Power of expr * expr
  | Log of expr

let rec plus left right =
  match left, right with
  | Constant m, Constant n -> Constant (m + n)
  | Constant 0, other | other, Constant 0 -> other
  | Sum (a, b), c -> plus a (plus b c)
  | _ -> Sum (left, right)

let rec times left right =
  match left, right with
  | Constant m, Constant n -> Constant (m * n)
  | Constant 0, _ -> left
  | _, Constant 0 -> right
  | Constant 1, other | other, Constant 1 -> other
  | Product (a, b), c -> times a (times b c)
  | _ -> Product (left, right)

let rec derivative expr =
  match expr with
  | Constant _ -> Constant 0
  | X -> Constant 1
  | Sum (f, g) -> plus (derivative f) (derivative g)
  | Product (f, g) -> plus (times f (derivative g)) (times g (derivative f))
  | Power (f, g) ->
    let first = times (times g (derivative f)) (Power (f, Constant (-1))) in
    times expr (plus first (times (Log f) (derivative g)))
  | Log f -> times (derivative f) (Power (f, Constant (-1)))

let rec leaves = function
  | Constant _ | X -> 1
  | Sum (f, g) | Product (f, g) | Power (f, g) -> leaves f + leaves g
  | Log f -> leaves f

let () =
  let expr = ref (Power (X, X)) in
  for _ = 1 to Input.size do expr := derivative !expr done;
  Printf.printf "%d\n" (leaves !expr)
