# Completion of epigpu for bash. To use it, add to ~/.bashrc: source <(epigpu completion bash)
_epigpu() {
    local IFS=$'\n'
    COMPREPLY=($("${COMP_WORDS[0]}" completion --words "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null | cut -f1))
    if [[ ${COMPREPLY[0]} == :files ]]; then
        COMPREPLY=("${COMPREPLY[@]:1}")
        if ((${#COMPREPLY[@]} > 0)); then
            COMPREPLY+=($(compgen -f -- "${COMP_WORDS[COMP_CWORD]}"))
            compopt -o filenames 2>/dev/null
        else
            compopt -o default 2>/dev/null
        fi
    elif ((${#COMPREPLY[@]} > 0)); then
        # The name of a variant can hold spaces, and anything else.
        COMPREPLY=($(printf '%q\n' "${COMPREPLY[@]}" | sed 's/\\,/,/g'))
    fi
    return 0
}
complete -F _epigpu epigpu
