#compdef epigpu
# Completion of epigpu for zsh. To use it, add to ~/.zshrc, after compinit: source <(epigpu completion zsh)
_epigpu() {
    local -a lines
    lines=(${(f)"$(${(Q)words[1]} completion --words "${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
    if [[ ${lines[1]} == :files ]]; then
        shift lines
        compset -P '--*='
        _files
    fi
    lines=(${${lines//:/\\:}//$'\t'/:})
    (( $#lines )) && _describe epigpu lines
    return 0
}
if [[ ${funcstack[1]} == _epigpu ]]; then _epigpu "$@"; else compdef _epigpu epigpu; fi
