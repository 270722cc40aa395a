package text

import "strings"

// StartsFormula reports whether a cell starts as a spreadsheet's formula does. A signed number does too.
func StartsFormula(cell string) bool {
	return cell != "" && strings.IndexByte("=+-@\t\r", cell[0]) >= 0
}
