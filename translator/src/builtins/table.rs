//! The table of builtin functions.
//!
//! A row gives the [`Behaviour`](super::Behaviour), the variant of [`Builtin`](super::Builtin), and
//! the signature. It stands under its [`Implementation`](super::Implementation). `&` marks an
//! argument that is only read, and a single letter is a type variable. `K` stands only for
//! comparable types, which the runtime orders and hashes through its trait `Key`. `N` is `Int`
//! or `Float`.
//!
//! rustc checks the signatures against the runtime's functions when it compiles the interpreter,
//! and a test checks them against the declarations in `std`.

/// Passes the whole table to another macro.
macro_rules! with_builtins {
    ($consumer:ident) => {
        $consumer! {
            Intrinsic {
                // The primitives of Core that `std` has no name for.
                Pure Arithmetic = arithmetic(A, A) -> A;
                Pure Comparison = comparison(&A, &A) -> Bool;
                Pure Append = append(String, &String) -> String;
                Pure Negate = negate(A) -> A;
                Pure Not = not(Bool) -> Bool;
                Pure Compare = compare(&A, &A) -> Int;
                Pure AppendShown = append_shown(String, &A) -> String;
                Acts PrintResult = print_result(String) -> ();
                Acts Keep = keep(&A) -> ();

                Fails Div = div(Int, Int) -> Int;
                Fails Modulo = modulo(Int, Int) -> Int;
                Fails Pow = pow(Int, Int) -> Int;
                Fails Panic = panic(&String) -> A;
                Pure Zero = zero() -> N;
                Pure One = one() -> N;
                Pure Show = show(&A) -> String;
                Pure Display = display(&A) -> String;
                Pure DisplayPlain = display_plain(&A) -> String;
            }
            Runtime {
                Pure Length = length(&String) -> Int;
                Pure Take = take(Int, &String) -> String;
                Pure Drop = drop(Int, &String) -> String;
                Pure Explode = explode(&String) -> List<String>;
                Pure Lines = lines(&String) -> List<String>;
                Pure Words = words(&String) -> List<String>;
                Pure ArrayOfChars = array_of_chars(&String) -> Array<String>;
                Pure ArrayOfLines = array_of_lines(&String) -> Array<String>;
                Pure ArrayOfWords = array_of_words(&String) -> Array<String>;
                Pure ArrayOfPieces = array_of_pieces(&String, &String) -> Array<String>;
                Pure IsPrefix = is_prefix(&String, &String) -> Bool;
                Pure IsSuffix = is_suffix(&String, &String) -> Bool;
                Pure Contains = contains(&String, &String) -> Bool;
                Fails Substring = substring(&String, Int, Int) -> String;
                Pure SplitLast = split_last(&String) -> Maybe<(String, String)>;
                Pure SplitOnce = split_once(&String, &String) -> Maybe<(String, String)>;
                Pure CharCode = char_code(&String) -> Int;
                Pure FromCharCode = from_char_code(Int) -> Maybe<String>;
                Pure IsLetter = is_letter(&String) -> Bool;
                Pure IsSpace = is_space(&String) -> Bool;
                Pure TrimStart = trim_start(&String) -> String;
                Pure TrimEnd = trim_end(&String) -> String;
                Pure ToUpper = to_upper(&String) -> String;
                Pure ToLower = to_lower(&String) -> String;
                Pure ToAsciiUpper = to_ascii_upper(&String) -> String;
                Pure ToAsciiLower = to_ascii_lower(&String) -> String;

                Pure ParseInt = parse_int(&String) -> Maybe<Int>;
                Pure ParseFloat = parse_float(&String) -> Maybe<Float>;
                Pure ShowExponent = show_exponent(Int, Float) -> String;
                Pure ShowFixed = show_fixed(Int, Float) -> String;
                Pure ToFloat = to_float(Int) -> Float;
                Pure ToInt = to_int(Float) -> Int;
                Pure AbsFloat = abs_float(Float) -> Float;
                Pure Floor = floor(Float) -> Float;
                Pure Round = round(Float) -> Float;
                Pure Sqrt = sqrt(Float) -> Float;
                Pure Exp = exp(Float) -> Float;
                Pure Ln = ln(Float) -> Float;
                Pure Sin = sin(Float) -> Float;
                Pure Cos = cos(Float) -> Float;
                Pure Tan = tan(Float) -> Float;
                Pure PowFloat = pow_float(Float, Float) -> Float;
                Pure Atan2 = atan2(Float, Float) -> Float;

                Pure BitAnd = bit_and(Int, Int) -> Int;
                Pure BitOr = bit_or(Int, Int) -> Int;
                Pure BitXor = bit_xor(Int, Int) -> Int;
                Pure ShiftLeft = shift_left(Int, Int) -> Int;
                Pure ShiftRight = shift_right(Int, Int) -> Int;
                Fails CheckedShiftLeft = checked_shift_left(Int, Int) -> Int;
                Fails CheckedShiftRight = checked_shift_right(Int, Int) -> Int;
                Pure CountOnes = count_ones(Int) -> Int;

                Pure Clamped = clamped(Int, Int) -> Int;
                Pure ArrayNew = array_new() -> Array<A>;
                Fails ArrayWithCapacity = array_with_capacity(Int) -> Array<A>;
                Fails ArrayFilled = array_filled(Int, A) -> Array<A>;
                Pure ArrayLen = array_len(&Array<A>) -> Int;
                Fails ArrayIndex = array_index(&Array<A>, Int) -> A;
                Fails ArrayStore = array_store(Array<A>, Int, A) -> Array<A>;
                Fails ArraySwapRemove = array_swap_remove(Array<A>, Int) -> (Array<A>, A);
                Fails ArrayLend = array_lend(Array<A>, Int) -> (Array<A>, A);
                Pure ArrayRestore = array_restore(Array<A>, Int, A) -> Array<A>;
                Pure ArrayPush = array_push(Array<A>, A) -> Array<A>;
                Pure ArrayPop = array_pop(Array<A>) -> (Array<A>, Maybe<A>);
                Fails ArraySwap = array_swap(Array<A>, Int, Int) -> Array<A>;
                Fails ArrayInsert = array_insert(Array<A>, Int, A) -> Array<A>;
                Fails ArrayRemove = array_remove(Array<A>, Int) -> (Array<A>, A);
                Fails ArrayResize = array_resize(Array<A>, Int, A) -> Array<A>;
                Fails ArrayTruncate = array_truncate(Array<A>, Int) -> Array<A>;
                Pure ArrayExtend = array_extend(Array<A>, &Array<A>) -> Array<A>;
                Fails ArraySlice = array_slice(&Array<A>, Int, Int) -> Array<A>;
                Pure ArrayReverse = array_reverse(Array<A>) -> Array<A>;
                Pure ArraySort = array_sort(Array<K>) -> Array<K>;
                Pure ArraySortByKeys = array_sort_by_keys(Array<A>, Array<K>) -> Array<A>;

                Pure DequeNew = deque_new() -> Deque<A>;
                Pure DequeLen = deque_len(&Deque<A>) -> Int;
                Pure DequeItems = deque_items(&Deque<A>) -> Array<A>;
                Fails DequeIndex = deque_index(&Deque<A>, Int) -> A;
                Fails DequeStore = deque_store(Deque<A>, Int, A) -> Deque<A>;
                Fails DequeLend = deque_lend(Deque<A>, Int) -> (Deque<A>, A);
                Pure DequeRestore = deque_restore(Deque<A>, Int, A) -> Deque<A>;
                Pure DequePushBack = deque_push_back(Deque<A>, A) -> Deque<A>;
                Pure DequePushFront = deque_push_front(Deque<A>, A) -> Deque<A>;
                Pure DequePopBack = deque_pop_back(Deque<A>) -> (Deque<A>, Maybe<A>);
                Pure DequePopFront = deque_pop_front(Deque<A>) -> (Deque<A>, Maybe<A>);

                Pure HeapNew = heap_new() -> Heap<K>;
                Pure HeapLen = heap_len(&Heap<A>) -> Int;
                Pure HeapSorted = heap_sorted(&Heap<K>) -> Array<K>;
                Pure HeapPeek = heap_peek(&Heap<A>) -> Maybe<A>;
                Pure HeapPush = heap_push(Heap<K>, K) -> Heap<K>;
                Pure HeapPop = heap_pop(Heap<K>) -> (Heap<K>, Maybe<K>);

                Pure MapNew = map_new() -> HashMap<K, V>;
                Pure MapLen = map_len(&HashMap<A, V>) -> Int;
                Pure MapItems = map_items(&HashMap<A, V>) -> Array<(A, V)>;
                Pure MapSorted = map_sorted(&HashMap<K, V>) -> Array<(K, V)>;
                Pure MapNext = map_next(&HashMap<A, V>, Int) -> Maybe<((A, V), Int)>;
                Pure MapGet = map_get(&HashMap<K, V>, &K) -> Maybe<V>;
                Pure MapContains = map_contains(&HashMap<K, V>, &K) -> Bool;
                Fails MapIndex = map_index(&HashMap<K, V>, &K) -> V;
                Pure MapInsert = map_insert(HashMap<K, V>, K, V) -> (HashMap<K, V>, Maybe<V>);
                Pure MapStore = map_store(HashMap<K, V>, K, V) -> HashMap<K, V>;
                Pure MapRemove = map_remove(HashMap<K, V>, &K) -> (HashMap<K, V>, Maybe<V>);
                Fails MapLend = map_lend(HashMap<K, V>, &K) -> (HashMap<K, V>, V);
                Pure MapLendOr = map_lend_or(HashMap<K, V>, &K, V) -> (HashMap<K, V>, V);
                Pure MapRestore = map_restore(HashMap<K, V>, &K, V) -> HashMap<K, V>;
                Pure SetNew = set_new() -> HashSet<K>;
                Pure SetLen = set_len(&HashSet<A>) -> Int;
                Pure SetItems = set_items(&HashSet<A>) -> Array<A>;
                Pure SetSorted = set_sorted(&HashSet<K>) -> Array<K>;
                Pure SetNext = set_next(&HashSet<A>, Int) -> Maybe<(A, Int)>;
                Pure SetContains = set_contains(&HashSet<K>, &K) -> Bool;
                Pure SetInsert = set_insert(HashSet<K>, K) -> (HashSet<K>, Bool);
                Pure SetRemove = set_remove(HashSet<K>, &K) -> (HashSet<K>, Bool);

                Fails BytesFilled = bytes_filled(Int, Int) -> Bytes;
                Pure BytesNew = bytes_new() -> Bytes;
                Pure BytesOfString = bytes_of_string(&String) -> Bytes;
                Pure BytesToString = bytes_to_string(&Bytes) -> Maybe<String>;
                Pure BytesToStringLossy = bytes_to_string_lossy(&Bytes) -> String;
                Pure BytesLen = bytes_len(&Bytes) -> Int;
                Fails BytesIndex = bytes_index(&Bytes, Int) -> Int;
                Fails BytesStore = bytes_store(Bytes, Int, Int) -> Bytes;
                Fails BytesLend = bytes_lend(Bytes, Int) -> (Bytes, Int);
                Fails BytesPush = bytes_push(Bytes, Int) -> Bytes;
                Pure BytesExtend = bytes_extend(Bytes, &Bytes) -> Bytes;
                Fails BytesSlice = bytes_slice(&Bytes, Int, Int) -> Bytes;

                Pure RealArgs = real_args() -> List<String>;
                Acts RealEnvVar = real_env_var(&String) -> Maybe<String>;
                Acts RealExit = real_exit(Int) -> ();
                Acts RealPrint = real_print(&String) -> ();
                Acts RealEprint = real_eprint(&String) -> ();
                Acts RealReadLine = real_read_line() -> Maybe<String>;
                Acts RealReadFile = real_read_file(&String) -> Result<String, String>;
                Acts RealWriteFile = real_write_file(&String, &String) -> Result<(), String>;
                Acts RealAppendFile = real_append_file(&String, &String) -> Result<(), String>;
                Acts RealReadBytes = real_read_bytes(&String) -> Result<Bytes, String>;
                Acts RealWriteBytes = real_write_bytes(&String, &Bytes) -> Result<(), String>;
                Acts RealAppendBytes = real_append_bytes(&String, &Bytes) -> Result<(), String>;
                Acts RealReadStdin = real_read_stdin(Int) -> Bytes;
                Acts RealWriteStdout = real_write_stdout(&Bytes) -> ();
                Acts RealWriteStderr = real_write_stderr(&Bytes) -> ();
                Acts RealOpenForReading = real_open_for_reading(&String) -> Result<Int, String>;
                Acts RealOpenForWriting = real_open_for_writing(&String) -> Result<Int, String>;
                Acts RealOpenForAppending = real_open_for_appending(&String) -> Result<Int, String>;
                Acts RealReadLineFrom = real_read_line_from(Int) -> Result<Maybe<String>, String>;
                Acts RealWriteTo = real_write_to(Int, &String) -> Result<(), String>;
                Acts RealCloseFile = real_close_file(Int) -> Result<(), String>;
                Acts RealRemoveFile = real_remove_file(&String) -> Result<(), String>;
                Acts RealFileExists = real_file_exists(&String) -> Bool;
                Acts RealListDirectory = real_list_directory(&String) -> Result<List<String>, String>;
            }
            Merged {
                Fails ArrayStoreNested = array_store_nested(Array<Array<A>>, Int, Int, A) -> Array<Array<A>>;
                Pure ArrayIsUnshared = array_is_unshared(&Array<A>) -> Bool;
                Pure ArrayUnshare = array_unshare(Array<A>) -> Unshared<A>;
                Pure UnsharedRelease = unshared_release(Unshared<A>) -> Array<A>;
                Pure UnsharedLen = unshared_len(&Unshared<A>) -> Int;
                Fails UnsharedIndex = unshared_index(&Unshared<A>, Int) -> A;
                Fails UnsharedStore = unshared_store(Unshared<A>, Int, A) -> Unshared<A>;
                Fails UnsharedSwap = unshared_swap(Unshared<A>, Int, Int) -> Unshared<A>;
                Pure ArrayView = array_view(Array<A>) -> View<A>;
                Fails ViewSlice = view_slice(View<A>, Int, Int) -> View<A>;
                Pure ViewReverse = view_reverse(View<A>) -> View<A>;
                Pure ViewToArray = view_to_array(&View<A>) -> Array<A>;
                Pure ViewLen = view_len(&View<A>) -> Int;
                Fails ViewIndex = view_index(&View<A>, Int) -> A;
                Pure TextChars = text_chars(String) -> Chars;
                Fails CharsSlice = chars_slice(Chars, Int, Int) -> Chars;
                Pure CharsReverse = chars_reverse(Chars) -> Chars;
                Pure CharsToArray = chars_to_array(&Chars) -> Array<String>;
                Pure CharsLen = chars_len(&Chars) -> Int;
                Fails CharsIndex = chars_index(&Chars, Int) -> String;
                Pure TextBytes = text_bytes(String) -> String;
                Pure TextBytesLen = text_bytes_len(&String) -> Int;
                Fails TextBytesIndex = text_bytes_index(&String, Int) -> Int;
                Fails ArrayOpen = array_open(Array<A>, Int) -> (Opened<A>, A);
                Pure OpenedClose = opened_close(Opened<A>, A) -> Array<A>;
                Acts SlotNew = slot_new(A) -> Slot<A>;
                Acts SlotTake = slot_take(&Slot<A>) -> A;
                Acts SlotPut = slot_put(&Slot<A>, A) -> ();
            }
        }
    };
}

pub(crate) use with_builtins;
