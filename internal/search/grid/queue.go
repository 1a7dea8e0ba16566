package grid

// cost is a time and a number of pushes.
type cost struct {
	time   int64
	pushes int32
}

// before is the lexicographic order.
func (c cost) before(o cost) bool {
	return c.time < o.time || c.time == o.time && c.pushes < o.pushes
}

// covers reports whether c is no worse than o in both parts.
func (c cost) covers(o cost) bool { return c.time <= o.time && c.pushes <= o.pushes }

const recentSize = 1 << 10

// queue hands out labels in lexicographic order of f, the newest first among
// equals. Labels of one f are chained in a bucket, so the heap holds only the few
// distinct values, however the times of a move and a push relate.
type queue struct {
	buckets []bucket
	heap    []int32
	unused  []int32
	// recent finds the bucket of an f. A collision only opens a second bucket.
	recent [recentSize]int32
}

type bucket struct {
	f    cost
	head int32 // a label; 0 once the bucket is out of the heap
}

func (q *queue) reset() {
	q.buckets = append(q.buckets[:0], bucket{})
	q.heap, q.unused = q.heap[:0], q.unused[:0]
	q.recent = [recentSize]int32{}
}

// push adds a label and returns the one to chain behind it.
func (q *queue) push(f cost, label int32) (next int32) {
	slot := &q.recent[(f.time*157+int64(f.pushes))&(recentSize-1)]
	if b := &q.buckets[*slot]; b.head != 0 && b.f == f {
		next, b.head = b.head, label
		return next
	}
	if last := len(q.unused) - 1; last >= 0 {
		*slot, q.unused = q.unused[last], q.unused[:last]
	} else {
		*slot, q.buckets = int32(len(q.buckets)), append(q.buckets, bucket{})
	}
	q.buckets[*slot] = bucket{f, label}
	q.heap = append(q.heap, *slot)
	for i := len(q.heap) - 1; i > 0 && q.less(i, (i-1)/2); i = (i - 1) / 2 {
		q.heap[i], q.heap[(i-1)/2] = q.heap[(i-1)/2], q.heap[i]
	}
	return 0
}

func (q *queue) empty() bool { return len(q.heap) == 0 }

func (q *queue) top() bucket { return q.buckets[q.heap[0]] }

// pop removes the top label, given the one chained behind it.
func (q *queue) pop(next int32) {
	q.buckets[q.heap[0]].head = next
	if next != 0 {
		return
	}
	last := len(q.heap) - 1
	q.unused = append(q.unused, q.heap[0])
	q.heap[0], q.heap = q.heap[last], q.heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q.less(child+1, child) {
			child++
		}
		if !q.less(child, i) {
			break
		}
		q.heap[i], q.heap[child] = q.heap[child], q.heap[i]
	}
}

func (q *queue) less(i, j int) bool {
	return q.buckets[q.heap[i]].f.before(q.buckets[q.heap[j]].f)
}
