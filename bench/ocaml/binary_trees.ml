type tree = Leaf | Node of tree * tree

let rec tree depth = if depth = 0 then Leaf else Node (tree (depth - 1), tree (depth - 1))
let rec count = function Leaf -> 1 | Node (left, right) -> 1 + count left + count right

let () =
  let lasting = tree Input.size and total = ref 0 in
  for depth = 4 to Input.size do
    for _ = 1 to 1 lsl (Input.size - depth + 2) do total := !total + count (tree depth) done
  done;
  Printf.printf "%d\n" (!total + count lasting)
