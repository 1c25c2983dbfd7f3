type colour = Red | Black
type tree = Leaf | Node of colour * tree * int * tree

let balance colour left key right =
  match colour, left, key, right with
  | Black, Node (Red, Node (Red, a, x, b), y, c), z, d
  | Black, Node (Red, a, x, Node (Red, b, y, c)), z, d
  | Black, a, x, Node (Red, Node (Red, b, y, c), z, d)
  | Black, a, x, Node (Red, b, y, Node (Red, c, z, d)) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | _ -> Node (colour, left, key, right)

let add (key : int) tree =
  let rec down = function
    | Leaf -> Node (Red, Leaf, key, Leaf)
    | Node (colour, left, k, right) when key < k -> balance colour (down left) k right
    | Node (colour, left, k, right) when key > k -> balance colour left k (down right)
    | tree -> tree
  in
  match down tree with Node (_, left, k, right) -> Node (Black, left, k, right) | Leaf -> Leaf

let rec total = function Leaf -> 0 | Node (_, left, key, right) -> total left + key + total right

let () =
  let tree = ref Leaf and seed = ref 1 in
  for _ = 1 to Input.size do
    seed := !seed * 48271 mod 2147483647;
    tree := add (!seed mod 100000) !tree
  done;
  Printf.printf "%d\n" (total !tree)
