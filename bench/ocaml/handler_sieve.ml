open Effect
open Effect.Deep

type _ Effect.t += Is_prime : int -> bool Effect.t

let rec sieve n limit total =
  if n >= limit then total
  else if perform (Is_prime n) then
    try sieve (n + 1) limit (total + n) with
    | effect Is_prime m, k -> continue k (m mod n <> 0 && perform (Is_prime m))
  else sieve (n + 1) limit total

let run limit = try sieve 2 limit 0 with effect Is_prime _, k -> continue k true

let () = Printf.printf "%d\n" (run Input.size)
