# shellcheck shell=bash
# Sourced by the scripts that build for other platforms: the list of targets, their tools, and cargo for each.
# The caller runs in the root of the checkout, on x86-64 Debian.

host=x86_64-unknown-linux-gnu
all_targets=("$host" aarch64-unknown-linux-gnu x86_64-unknown-linux-musl aarch64-apple-darwin x86_64-apple-darwin
    x86_64-pc-windows-gnu)
oldest_glibc=2.17
export MACOSX_DEPLOYMENT_TARGET=11.0

mkdir -p "${CARGO_TARGET_DIR:-target}"
target_dir=$(realpath "${CARGO_TARGET_DIR:-target}")
tools=$target_dir/tools

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# install_debian PACKAGE...
install_debian() {
    if ! dpkg -s "$@" > /dev/null 2>&1; then
        as_root apt-get update -qq
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
    fi
}

# Zig compiles the C libraries and links, for an old glibc, for musl and for macOS.
install_build_tools() {
    install_debian python3 python3-venv
    [ -x "$tools/venv/bin/python" ] || python3 -m venv "$tools/venv"
    "$tools/venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        ziglang==0.17.1 cargo-zigbuild==0.24.1 wheel==0.45.1
    export CARGO_ZIGBUILD_PYTHON_PATH=$tools/venv/bin/python
}

has_std() { [ -d "$(rustc --print target-libdir --target "$1")" ]; }

# Prints the folder that holds the sources of the standard library, which it gets from conda-forge.
std_sources() {
    local version prefix
    version=$(rustc --version | cut -d' ' -f2)
    prefix=$tools/rust-src-$version
    if [ ! -d "$prefix/lib" ]; then
        micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge --no-deps "rust-src=$version" >&2 || return
    fi
    echo "$prefix/lib/rustlib/src/rust/library"
}

# cargo_for TARGET build|clippy [ARGUMENT...]
cargo_for() (
    local target=$1 command=$2
    shift 2
    local options=(--locked --release)

    # A missing standard library is built from its sources where micromamba can supply them, which needs no rustup and
    # leaves the toolchain as it is. Cargo offers that only as an unstable feature.
    if ! has_std "$target" && command -v micromamba > /dev/null; then
        __CARGO_TESTS_ONLY_SRC_ROOT=$(std_sources) || exit
        export __CARGO_TESTS_ONLY_SRC_ROOT RUSTC_BOOTSTRAP=1
        options+=("-Zbuild-std=std,panic_abort")
        # Only a prebuilt standard library comes with musl's start-up files. Zig has its own.
        export CARGO_TARGET_X86_64_UNKNOWN_LINUX_MUSL_RUSTFLAGS="-C link-self-contained=no"
    elif ! has_std "$target"; then
        rustup target add "$target" || exit
    fi

    case $command:$target in
        build:*-apple-darwin)
            # The `parquet` crate's dependencies name CoreFoundation, which only Apple's SDK has. rawk calls none of it, so
            # a stub without symbols satisfies the linker, which then drops the reference.
            "$tools/venv/bin/cargo-zigbuild" rustc --target "$target" "${options[@]}" --bin rawk "$@" -- \
                -C "link-arg=-F$PWD/.ci/macos" -C link-arg=-Wl,-dead_strip_dylibs
            ;;
        *-windows-gnu)
            install_debian gcc-mingw-w64-x86-64-win32
            cargo "$command" --target "$target" "${options[@]}" "$@"
            ;;
        *-linux-gnu) "$tools/venv/bin/cargo-zigbuild" "${command/build/zigbuild}" --target "$target.$oldest_glibc" "${options[@]}" "$@" ;;
        *) "$tools/venv/bin/cargo-zigbuild" "${command/build/zigbuild}" --target "$target" "${options[@]}" "$@" ;;
    esac
)

# binary_of TARGET
binary_of() {
    case $1 in
        *-windows-*) echo "$target_dir/$1/release/rawk.exe" ;;
        *) echo "$target_dir/$1/release/rawk" ;;
    esac
}

# run_readme_examples BINARY: runs them in a folder outside the checkout, and compares their output with the README's.
run_readme_examples() {
    RAWK_TEST_BINARY=$1 cargo test --quiet --locked --test transcripts documentation_examples_run_as_shown
}
