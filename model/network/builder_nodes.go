package network

import "strings"

// node returns the number of the node with an id, which it adds if it is new.
func (b *builder) node(id string, line int) int {
	if b.twins != nil {
		if node, known := b.twins[id]; known {
			return int(node)
		}
	}
	if !b.verbatim {
		id = withoutPointZero(id)
	}
	if node, known := b.lookUp(id); known {
		return node
	}
	return b.meet(id, line)
}

// meet returns the node of a spelling that has not been seen before. That is a new node, unless another spelling
// has the same canonical form.
func (b *builder) meet(id string, line int) int {
	written := strings.Clone(id)
	id, key := written, written
	if !b.verbatim && !b.options.FirstRules && smallNumber(id) < 0 {
		id = plainID(written)
		key = canonical(id)
	}
	if key == written {
		return b.enter(key, b.add(id, line))
	}
	node, known := b.lookUp(key)
	if !known {
		node = b.enter(key, b.add(id, line))
	}
	return b.enter(written, node)
}

// A shortName is the length of an id and then its bytes. As a key it is stored in the map itself, while the bytes
// of a string would cost another cache miss.
type shortName [16]byte

func shorten(id string) (short shortName, fits bool) {
	short[0] = byte(len(id))
	return short, copy(short[1:], id) == len(id)
}

func (b *builder) lookUp(key string) (node int, known bool) {
	number := smallNumber(key)
	if number >= 0 && number < len(b.byNumber) && b.byNumber[number] != 0 {
		return int(b.byNumber[number] - 1), true
	}
	var named int32
	if short, fits := shorten(key); fits {
		named, known = b.byShortName[short]
	} else {
		named, known = b.byName[key]
	}
	// The slice may outgrow the nodes only so far, so an id can be in the map from before it reached that far.
	if known {
		b.enterNumber(number, int(named))
	}
	return int(named), known
}

// enter makes a node known by a key, and returns it.
func (b *builder) enter(key string, node int) int {
	if b.enterNumber(smallNumber(key), node) {
		return node
	}
	if short, fits := shorten(key); fits {
		b.byShortName[short] = int32(node)
	} else {
		b.byName[key] = int32(node)
	}
	return node
}

// enterNumber makes a node known by a small whole number, and reports whether it could.
func (b *builder) enterNumber(number, node int) bool {
	// The slice must not be far longer than there are nodes, or one large id would take much memory.
	limit := 1<<22 + 16*b.Nodes
	if number < 0 || number >= limit {
		return false
	}
	if number >= cap(b.byNumber) && !b.reserve(5*number) {
		return false
	}
	if number >= len(b.byNumber) {
		b.byNumber = append(b.byNumber, make([]int32, number+1-len(b.byNumber))...)
	}
	b.byNumber[number] = int32(node + 1)
	return true
}

func (b *builder) add(id string, line int) int {
	b.IDs = append(b.IDs, id)
	b.declared = append(b.declared, int32(line))
	b.Nodes++
	return b.Nodes - 1
}

// declare adds a node that the file lists. It keeps the spelling of its id.
func (b *builder) declare(id string, line int) (int, error) {
	node := b.node(id, line)
	alreadyDeclared := b.declared[node] == 0
	switch {
	case alreadyDeclared && b.IDs[node] == id:
		return 0, b.errorf(line, "the node %q is declared twice", id)
	case alreadyDeclared && len(b.From) > 0:
		return 0, b.errorf(line, "the edges above could not tell the node %q from %q; list the nodes first", id, b.IDs[node])
	case alreadyDeclared:
		node = b.add(strings.Clone(id), line)
		put(&b.twins, b.IDs[node], int32(node))
	case b.IDs[node] != id && !b.options.FirstRules:
		b.IDs[node] = strings.Clone(id)
	}
	b.declared[node] = 0
	return node, b.checkSize(b.Nodes, 0, line)
}
