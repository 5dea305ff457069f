//! Hints to the processor and the kernel. All of the crate's unsafe code is here.
//!
//! docs/code.md gives what each one gains.

/// Asks the processor to bring an item into its cache, because it will be read soon. The index may be out of range.
#[inline]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    #[expect(unsafe_code, reason = "there is no safe prefetch in stable Rust")]
    // SAFETY: a prefetch neither faults nor changes memory, whatever the address, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Collects items into a vector, on huge pages if it is large.
pub fn large_vec<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut vector = with_huge_pages(Vec::with_capacity(items.len()));
    vector.extend(items);
    vector
}

/// An empty vector with room for `capacity` items, on huge pages if it is large. Room that is never written takes no
/// physical memory.
pub fn large_room<T>(capacity: usize) -> Vec<T> {
    let mut vector = Vec::new();
    // Callers guess the capacity generously. If the system refuses it, the vector grows as any other does.
    _ = vector.try_reserve_exact(capacity);
    with_huge_pages(vector)
}

/// A vector of zeros, on huge pages if it is large. The system supplies each page when it is first used.
pub fn large_zeroed<T: bytemuck::Zeroable>(length: usize) -> Vec<T> {
    with_huge_pages(bytemuck::zeroed_vec(length))
}

/// Asks Linux for huge pages, as NumPy does for its arrays, which spares most page faults.
#[cfg(target_os = "linux")]
fn with_huge_pages<T>(mut vector: Vec<T>) -> Vec<T> {
    const HUGE_PAGE_BYTES: usize = 2 << 20;
    let start = vector.as_mut_ptr().cast::<u8>();
    let bytes = vector.capacity() * size_of::<T>();
    // The advice covers the whole huge pages that lie inside the allocation.
    let skipped = start.align_offset(HUGE_PAGE_BYTES);
    let num_pages = bytes.saturating_sub(skipped) / HUGE_PAGE_BYTES;
    let length = num_pages * HUGE_PAGE_BYTES;
    if length > 0 {
        #[expect(unsafe_code, reason = "madvise is a system call")]
        // SAFETY: the range lies inside the vector's allocation, and this advice changes no contents.
        // If it is refused, the pages are ordinary ones.
        unsafe {
            libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE);
        }
    }
    vector
}

#[cfg(not(target_os = "linux"))]
fn with_huge_pages<T>(vector: Vec<T>) -> Vec<T> {
    vector
}
