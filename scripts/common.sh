# Shared by the other scripts. Source it; do not run it.
set -euo pipefail

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Outside the checkout, so that every clone shares one build of Bevy.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/bevy_vantage/target}

build_packages=(build-essential pkg-config libasound2-dev libudev-dev libwayland-dev libxkbcommon-dev)
window_packages=(libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2 libvulkan1 mesa-vulkan-drivers)
virtual_display_packages=(xvfb xauth)
test_packages=(xdotool openbox imagemagick sway wayvnc grim git)

fail() {
    echo "$*" >&2
    exit 1
}

command -v cargo >/dev/null || fail "Vantage needs Rust 1.95 or later. Install it with rustup and try again."

# Installs those of the named Debian packages that are missing. Elsewhere it can only name them.
need_packages() {
    [[ $(uname) == Linux ]] || return 0
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "Vantage needs your system's equivalents of these Debian packages: $*" >&2
        return 0
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "Install these packages as root and try again: ${missing[*]}"
        as_root=(sudo)
    fi
    echo "Installing the system packages that are missing: ${missing[*]}" >&2
    # One unreachable source should not stop packages that come from another.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

has_display() {
    [[ $(uname) != Linux || -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]]
}

# Naming an example brings in the tests' dependencies, so running and testing share one build.
build_program() {
    [[ -d $CARGO_TARGET_DIR/debug ]] || echo "The first build compiles Bevy, which takes a while." >&2
    cargo build --locked --manifest-path "$project/Cargo.toml" --bin vantage --example "${1:-embed}"
}
