#compdef meshcheck
# Zsh completion for meshcheck. Commands, options and choices come from the program's --help.

local program=${(Q)words[1]/#\~/$HOME} line listing name text action help
local -a command commands specs match mbegin mend
(( CURRENT > 2 )) && [[ $words[2] == [a-z]## ]] && command=($words[2])
help=$($program $command --help 2>/dev/null)

for line in ${(f)${help//$'\n'   ##/  }}; do
  [[ $line == ' '* ]] || listing=$line
  if [[ $line =~ '^  (-[^ ]+)(( [^ ]+)*)  +(.*)' ]]; then
    text=${match[4]//(#m)[][:\\]/\\$MATCH}
    for name in ${(s:,:)match[1]}; do
      specs+=("*${name}[$text]")
      for action in ${=match[2]}; do
        case $action in
          [a-z]*) specs[-1]+=":value:(${action//[|,]/ })" ;;
          FILE|OUT|F) specs[-1]+=":file:_files" ;;
          *) specs[-1]+=":$action: " ;;
        esac
      done
    done
  elif [[ $listing == Commands* && $line =~ '^  ([a-z]+) +(.*)' ]]; then
    commands+=("$match[1]:$match[2]")
  fi
done

(( CURRENT == 2 )) && [[ $PREFIX != -* ]] && _describe command commands
_arguments -s $specs '*:mesh:_files'
