package simd

// These go four words a turn, as Go unrolls no loops.

func and(dst, src []uint64) {
	for src = src[:len(dst)]; len(dst) >= 4 && len(src) >= 4; dst, src = dst[4:], src[4:] {
		dst[0], dst[1], dst[2], dst[3] = dst[0]&src[0], dst[1]&src[1], dst[2]&src[2], dst[3]&src[3]
	}
}

func andNot(dst, src []uint64) {
	for src = src[:len(dst)]; len(dst) >= 4 && len(src) >= 4; dst, src = dst[4:], src[4:] {
		dst[0], dst[1], dst[2], dst[3] = dst[0]&^src[0], dst[1]&^src[1], dst[2]&^src[2], dst[3]&^src[3]
	}
}

func or(dst, src []uint64) {
	for src = src[:len(dst)]; len(dst) >= 4 && len(src) >= 4; dst, src = dst[4:], src[4:] {
		dst[0], dst[1], dst[2], dst[3] = dst[0]|src[0], dst[1]|src[1], dst[2]|src[2], dst[3]|src[3]
	}
}
