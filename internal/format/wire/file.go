package wire

import "github.com/epigpu/epigpu/internal/format/output"

// A File describes an output in a frame: a table, or else the part that holds its bytes.
type File struct {
	Columns []Column `json:"columns,omitempty"`
	Content int      `json:"content,omitempty"`
}

// A Column names the part with its Numbers, which are float64. A column of texts has each once in its Levels, and
// names the part with the Codes, which are int32 indices into those.
type Column struct {
	Name    string   `json:"name"`
	Numbers int      `json:"numbers,omitempty"`
	Codes   int      `json:"codes,omitempty"`
	Levels  []string `json:"levels,omitempty"`
}

// AddFile moves an output into the frame, and returns its description.
func (f *Frame) AddFile(memory *output.Memory) File {
	if memory.Columns == nil {
		return File{Content: f.Add(memory.Content)}
	}
	var file File
	for i, column := range memory.Columns {
		file.Columns = append(file.Columns, f.addColumn(column))
		memory.Columns[i] = output.Column{} // A large table is then never held twice.
	}
	return file
}

func (f *Frame) addColumn(column output.Column) Column {
	described := Column{Name: column.Name}
	if column.Texts == nil {
		described.Numbers = AddNumbers(f, column.Numbers)
		return described
	}
	codes := make([]int32, len(column.Texts))
	codeOf := map[string]int32{}
	for row, text := range column.Texts {
		code, known := codeOf[text]
		if !known {
			code = int32(len(described.Levels))
			codeOf[text] = code
			described.Levels = append(described.Levels, text)
		}
		codes[row] = code
	}
	described.Codes = AddNumbers(f, codes)
	return described
}
