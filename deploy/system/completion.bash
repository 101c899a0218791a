# shellcheck shell=bash
# Completes the verbs and flags of both programs, from their own --help.

_batten() {
  local word=${COMP_WORDS[COMP_CWORD]} verb=() words=""
  [[ $1 == *server ]] || [ "$COMP_CWORD" -eq 1 ] || verb=("${COMP_WORDS[1]}")
  if [[ $word == -* ]]; then
    words=$("$1" "${verb[@]}" --help 2>/dev/null | grep -oE '^  -[-a-z,]+' | tr , ' ')
  elif [ "$COMP_CWORD" -eq 1 ]; then
    words=$("$1" --help | sed -n '/^Verbs:/,/^$/s/^  \([a-z]\+\).*/\1/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _batten batten batten-server
