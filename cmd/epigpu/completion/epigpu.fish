# Completion of epigpu for fish. To use it: epigpu completion fish > ~/.config/fish/completions/epigpu.fish
function __epigpu_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l program $words[1]
    set -e words[1]
    set -l lines ($program completion --words $words "$current" 2>/dev/null)
    if test "$lines[1]" = :files
        set -e lines[1]
        __fish_complete_path "$current"
    end
    string join \n -- $lines
end
complete -c epigpu -f -a '(__epigpu_complete)'
