//! A hint to fetch memory that will be read soon.

/// Searches on large graphs mostly wait for memory, and know a little ahead what they will need.
/// The "prefetch" rows of docs/benchmarks.md give the gain.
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
