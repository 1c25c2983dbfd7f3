//! The table of builtin functions.
//!
//! A row gives the [`Behaviour`](super::Behaviour), the variant of [`Builtin`](super::Builtin), and
//! the signature. It stands under its [`Implementation`](super::Implementation). `&` marks an
//! argument that is only read, and a single letter is a type variable.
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

                Fails Div = div(Int, Int) -> Int;
                Fails Modulo = modulo(Int, Int) -> Int;
                Fails Pow = pow(Int, Int) -> Int;
                Fails Panic = panic(&String) -> A;
                Pure Show = show(&A) -> String;
            }
            Runtime {
                Pure Length = length(&String) -> Int;
                Pure Take = take(Int, &String) -> String;
                Pure Drop = drop(Int, &String) -> String;
                Pure Explode = explode(&String) -> List<String>;
                Pure Lines = lines(&String) -> List<String>;
                Pure Words = words(&String) -> List<String>;
                Pure IsPrefix = is_prefix(&String, &String) -> Bool;
                Pure IsSuffix = is_suffix(&String, &String) -> Bool;
                Pure SplitOnce = split_once(&String, &String) -> Maybe<(String, String)>;
                Pure CharCode = char_code(&String) -> Int;
                Pure FromCharCode = from_char_code(Int) -> Maybe<String>;
                Pure IsLetter = is_letter(&String) -> Bool;
                Pure IsSpace = is_space(&String) -> Bool;
                Pure TrimStart = trim_start(&String) -> String;
                Pure TrimEnd = trim_end(&String) -> String;
                Pure ToUpper = to_upper(&String) -> String;
                Pure ToLower = to_lower(&String) -> String;

                Pure ParseInt = parse_int(&String) -> Maybe<Int>;
                Pure ParseFloat = parse_float(&String) -> Maybe<Float>;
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
                Pure CountOnes = count_ones(Int) -> Int;

                Pure RealArgs = real_args() -> List<String>;
                Acts RealEnvVar = real_env_var(&String) -> Maybe<String>;
                Acts RealExit = real_exit(Int) -> ();
                Acts RealPrint = real_print(&String) -> ();
                Acts RealEprint = real_eprint(&String) -> ();
                Acts RealReadLine = real_read_line() -> Maybe<String>;
                Acts RealReadFile = real_read_file(&String) -> Result<String, String>;
                Acts RealWriteFile = real_write_file(&String, &String) -> Result<(), String>;
                Acts RealAppendFile = real_append_file(&String, &String) -> Result<(), String>;
                Acts RealRemoveFile = real_remove_file(&String) -> Result<(), String>;
                Acts RealFileExists = real_file_exists(&String) -> Bool;
                Acts RealListDirectory = real_list_directory(&String) -> Result<List<String>, String>;
            }
        }
    };
}

pub(crate) use with_builtins;
