# What the shell commands in contrib/ share: packages, the build and MPI's
# settings. They source this file.
# shellcheck shell=bash

root=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)
build=$root/build

say() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
}

have() {
  command -v "$1" >/dev/null
}

# Usage: quietly LOG COMMAND...  Shows the log's end only if the command fails.
quietly() {
  local log=$1 status=0
  shift
  "$@" >"$log" 2>&1 </dev/null || status=$?
  if ((status != 0)); then
    tail -n 20 -- "$log" >&2
    say "That failed with status $status. All its output is in $log."
  fi
  return "$status"
}

# The cores that we may use. nproc alone misses a container's quota, and
# mistakes OpenMP's variables for one.
count_cores() {
  local cores quota=max period
  cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  if [[ -r /sys/fs/cgroup/cpu.max ]]; then
    read -r quota period </sys/fs/cgroup/cpu.max
  fi
  if [[ $quota != max ]] && ((quota < cores * period)); then
    cores=$((quota < period ? 1 : quota / period))
  fi
  echo "$cores"
}

# A compiler takes up to 2 GB for a file that includes deal.II.
count_compile_jobs() {
  local cores fit
  cores=$(count_cores)
  fit=$(awk '/^MemAvailable/ { print int($2 / 2e6) }' /proc/meminfo)
  echo $((fit < 1 ? 1 : fit < cores ? fit : cores))
}

# Prints the path of its CMake configuration, or fails.
find_deal_ii() {
  local prefixes prefix config
  IFS=: read -ra prefixes \
    <<<"${DEAL_II_DIR:-}:${CMAKE_PREFIX_PATH:-}:/usr/local:/usr"
  for prefix in "${prefixes[@]}"; do
    for config in "$prefix"/{.,{lib,lib64,share}/cmake/deal.II}; do
      config+=/deal.IIConfig.cmake
      [[ -n $prefix && -f $config ]] && echo "$config" && return 0
    done
  done
  return 1
}

# Install those of the named Debian packages that are missing. Where that is
# impossible, go on: the user may have them from elsewhere.
install_packages() {
  local package state missing=() as_root=() log=$build/apt.log
  if ! have apt-get; then
    say "This is not Debian, so nothing is installed. Needed: $*"
    return
  fi
  for package in "$@"; do
    state=$(dpkg-query -Wf '${db:Status-Status}\n' "$package" 2>&1 || true)
    grep -qx installed <<<"$state" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    if ! { have sudo && sudo true; }; then
      say "Going on without some packages. If that fails, run as root:" \
        "apt-get install ${missing[*]}"
      return
    fi
    as_root=(sudo)
  fi
  mkdir -p "$build"
  say "Installing ${missing[*]}"
  say "That may take some minutes. apt's output goes to $log."
  quietly "$log" "${as_root[@]}" apt-get update
  quietly "$log" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --no-install-recommends "${missing[@]}"
}

# Install what building, running, plotting and fitting need, and the named
# packages.
install_requirements() {
  # deal.II's test macros look for numdiff whenever CMake configures.
  local packages=(cmake g++ ninja-build ccache numdiff libfftw3-dev
    libboost-program-options-dev libboost-serialization-dev
    python3-numpy python3-matplotlib python3-pil python3-scipy python3-openpyxl)
  find_deal_ii >/dev/null || packages+=(libdeal.ii-dev)
  # A deal.II of the user's own comes with its own MPI and BLAS.
  if [[ -z ${DEAL_II_DIR:-} ]]; then
    packages+=(openmpi-bin libopenblas-serial-dev)
  fi
  install_packages "${packages[@]}" "$@"
  install_linker
}

# Debian 13's deal.II links with mold, which its package only recommends.
install_linker() {
  local config linker
  config=$(find_deal_ii) || return 0
  linker=$(sed -nE '/-fuse-ld=(mold|lld)/ { s/.*-fuse-ld=(\w+).*/\1/p; q }' \
    "$config")
  [[ -z $linker ]] || have "ld.$linker" || install_packages "$linker"
}

configure() {
  local options=(--log-level=WARNING)
  # The generator of an existing build cannot change.
  if [[ ! -f $build/CMakeCache.txt ]]; then
    have ninja && options+=(-G Ninja)
    have ccache && options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
  fi
  cmake -S "$root" -B "$build" "${options[@]}"
}

build_program() {
  configure
  if [[ ! -f $build/oldroyd_spheres ]]; then
    say "The first build compiles for about five minutes on two cores."
  fi
  cmake --build "$build" --parallel "$(count_compile_jobs)"
  ln -sfn build/oldroyd_spheres "$root/oldroyd_spheres"
}

# Open MPI refuses to run as root, or with more ranks than physical cores. Its
# version 4 reads OMPI_MCA_ for that, and 5 reads PRTE_MCA_. machine.py has the
# same settings for the Python commands.
allow_mpi() {
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  export OMPI_MCA_rmaps_base_oversubscribe=1
  : "${PRTE_MCA_rmaps_default_mapping_policy:=:oversubscribe}"
  export PRTE_MCA_rmaps_default_mapping_policy
  # Each core has a rank already, so a threaded BLAS would only crowd them.
  export {OMP,OPENBLAS,MKL,BLIS}_NUM_THREADS=1
}

# mpirun binds ranks to the machine's first cores, whoever else is using them.
unbind_ranks() {
  : "${OMPI_MCA_hwloc_base_binding_policy:=none}"
  : "${PRTE_MCA_hwloc_default_binding_policy:=none}"
  export {OMPI_MCA_hwloc_base,PRTE_MCA_hwloc_default}_binding_policy
}
