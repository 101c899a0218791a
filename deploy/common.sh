# shellcheck shell=bash
# Installs packages and builds targets, for the other scripts. Everything here
# writes to standard error and reads nothing, so a script can sit in a pipe.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${BATTEN_BUILD_DIR:-$root/build}

# Runs a command as root.
as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    return 1
  fi
}

# Installs whatever is missing of the named lists in deploy/packages/.
install_packages() {
  local list package wanted=() missing=() installed
  for list in "$@"; do
    mapfile -t -O "${#wanted[@]}" wanted < <(grep -v '^#' "$root/deploy/packages/$list.txt")
  done
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    if [ ! -f "$build/build.ninja" ] || [ "$*" != build ]; then
      echo "There is no apt here. Install your system's equivalents of these" \
        "Debian packages, if you have not: ${wanted[*]}" >&2
    fi
    return 0
  fi
  # shellcheck disable=SC2016
  installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "${wanted[@]}" 2>/dev/null || true)
  for package in "${wanted[@]}"; do
    [[ $'\n'$installed$'\n' == *$'\n'"$package installed"$'\n'* ]] || missing+=("$package")
  done
  [ "${#missing[@]}" -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq </dev/null >&2 || true
  if ! as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y \
    --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" </dev/null >&2; then
    echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
    return 1
  fi
}

# Sets CMake options, given as NAME=VALUE, unless they are set already.
configure() {
  local option stale=false flags=()
  [ -f "$build/build.ninja" ] || stale=true
  for option in "$@"; do
    flags+=("-D$option")
    grep -qsE "^${option%%=*}:[A-Z]+=${option#*=}\$" "$build/CMakeCache.txt" || stale=true
  done
  $stale || return 0
  if ! cmake -S "$root" -B "$build" -G Ninja "${flags[@]}" >"$build/configure.log" 2>&1; then
    cat "$build/configure.log" >&2
    return 1
  fi
}

# Builds targets. It is silent when they are up to date.
compile() {
  local log=$build/compile.log
  if [ -t 2 ] && [ ! -x "$build/bin/batten" ]; then
    ninja -C "$build" -j "$(nproc)" "$@" </dev/null >&2
    return
  fi
  [ -x "$build/bin/batten" ] || echo "Building, which takes a few minutes the first time." >&2
  if ! ninja -C "$build" -j "$(nproc)" "$@" </dev/null >"$log" 2>&1; then
    grep -v '^\[' "$log" >&2
    return 1
  fi
}

# Builds batten-cad, the reader of STEP and IGES.
compile_cad() {
  install_packages cad
  [ -x "$build/bin/batten-cad" ] || echo "Building the reader of STEP and IGES." >&2
  configure BATTEN_CAD=ON
  compile batten-cad
}

# Builds targets with Clang, ASan and UBSan.
compile_sanitized() {
  install_packages build cad test fuzz
  CC=clang-19 CXX=clang++-19 configure BATTEN_SANITIZE=ON BATTEN_TESTS=ON
  compile "$@"
}

# Installs buf and the Node client's libraries into the build folder.
install_node_tools() {
  local wanted=(@bufbuild/buf@1.76.0 @grpc/grpc-js@1.14.7 @grpc/proto-loader@0.8.1)
  [ "$(cat "$build/tools/installed" 2>/dev/null)" != "${wanted[*]}" ] || return 0
  command -v npm >/dev/null || install_packages node
  npm install --silent --no-audit --no-fund --prefix "$build/tools" "${wanted[@]}" </dev/null >&2
  echo "${wanted[*]}" >"$build/tools/installed"
}

# Unpacks LinuxCNC into the build folder, for its G-code interpreter, rs274.
# Installing the package would bring a desktop and real-time set-up with it.
install_rs274() {
  local folder=$build/tools/linuxcnc
  [ ! -x "$folder/usr/bin/rs274" ] || return 0
  command -v apt-get >/dev/null || return 0
  mkdir -p "$folder"
  (
    cd "$folder" || exit
    fetch() { apt-get download -qq linuxcnc-uspace </dev/null 2>fetch.log; }
    fetch || { as_root apt-get update -qq </dev/null >&2 && fetch; } ||
      { cat fetch.log >&2 && exit 1; }
    dpkg-deb --extract linuxcnc-uspace_*.deb .
    rm linuxcnc-uspace_*.deb
  )
}

# Runs a command while no other script is using the build folder.
exclusively() {
  mkdir -p "$build"
  (
    ! command -v flock >/dev/null || flock 9
    "$@"
  ) 9>"$build/lock"
}
