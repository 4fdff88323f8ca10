package model

// frontier is a heap, heaviest first, of the trails that are still to be extended.
// It is written out because container/heap would allocate for each trail.
type frontier []weighed

func (f *frontier) push(w weighed) {
	*f = append(*f, w)
	f.raise(len(*f)-1, w)
}

// raise puts w in the hole at i, or as far above it as it belongs.
func (f frontier) raise(i int, w weighed) {
	for ; i > 0 && w.weight > f[(i-1)/2].weight; i = (i - 1) / 2 {
		f[i] = f[(i-1)/2]
	}
	f[i] = w
}

func (f *frontier) pop() weighed {
	heap := *f
	top, last := heap[0], len(heap)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		right := 0 // in this form it compiles without a branch
		if heap[child+1].weight > heap[child].weight {
			right = 1
		}
		child += right
		if child == last {
			break
		}
		heap[hole] = heap[child]
		hole = child
	}
	heap.raise(hole, heap[last])
	*f = heap[:last]
	return top
}
