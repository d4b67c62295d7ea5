# Bash completion for meshcheck. Commands, options and choices come from the program's --help.

_meshcheck() {
  local program=${1/#\~/$HOME} current=$2 previous=$3 command=() help line words=()
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
  ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} =~ ^[a-z]+$ ]] && command=("${COMP_WORDS[1]}")
  help=$("$program" "${command[@]}" --help 2>/dev/null)

  local option='^  (-[-a-zA-Z0-9,]+)( ([^ ]+))?' listing=
  COMPREPLY=()
  while IFS= read -r line; do
    [[ $line == ' '* ]] || listing=$line
    if [[ $line =~ $option ]]; then
      local names=${BASH_REMATCH[1]} value=${BASH_REMATCH[3]}
      if [[ ,$names, == *,"$previous",* && $value == [a-z]* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "${value//[|,]/ }" -- "$current")
        return
      fi
      [[ $current == -* ]] && words+=("${names//,/ }")
    elif [[ $listing == Commands* && $COMP_CWORD == 1 && $line =~ ^\ \ ([a-z]+) ]]; then
      words+=("${BASH_REMATCH[1]}")
    fi
  done <<<"$help"

  mapfile -t COMPREPLY < <(
    compgen -W "${words[*]}" -- "$current"
    [[ $current == -* ]] || compgen -f -- "$current"
  )
}

complete -o filenames -o default -F _meshcheck meshcheck
