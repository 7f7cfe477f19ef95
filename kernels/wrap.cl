/* Periodic faces by arithmetic. Following a link takes loads that wait for each other, which a GPU
 * pays for at both ends of every row. So there, a node that emits a value across a periodic face
 * also stores it at its own image beyond the other face. */

/* A bit for each face of the buffer's memory axes that the node lies on. */
INLINE int faces_at(const Frame *frame, Where at) {
    const int plane = frame->first_plane + at.s;
    return (at.x == 0) | (at.x == NX - 1) << 1 |
           (HAS_ROWS ? (at.m == 0) << 2 | (at.m == frame->rows - 1) << 3 : 0) |
           (HAS_PLANES ? (plane == 0) << 4 | (plane == frame->all_planes - 1) << 5 : 0);
}

#if EMIT_WRAPS
INLINE int wrapping_faces(const Frame *frame) {
    return (frame->wraps & 1) * 3 | (frame->wraps & 2) * 6 | (frame->wraps & 4) * 12;
}

/* From a node on the face to its image. */
INLINE long image_offset(const Frame *frame, int face) {
    const int along = face / 2;
    const int n = along == ALONG_X ? NX : along == ALONG_M ? frame->rows : frame->planes;
    return (face % 2 ? -n : n) * stride_along(frame, along);
}

INLINE bool leaves_by(int k, int face) {
    return k >= POPULATIONS || headings[k < POPULATIONS ? k : 0][face / 2] == 2 * (face % 2) - 1;
}

/* `faces` are the node's periodic ones. A population has one image, and a side value one for each
 * face. */
INLINE void store_images(real value, int k, global stored *place, const Frame *frame, int faces) {
    int exits = 0;
    EACH(face, 6) exits |= leaves_by(k, face) << face;
    if (!(faces & exits))
        return;
    long offset = 0;
    EACH(face, 6) {
        if (!leaves_by(k, face))
            continue;
        if (k < POPULATIONS)
            offset += faces >> face & 1 ? image_offset(frame, face) : 0;
        else if (faces >> face & 1)
            store(value, place + image_offset(frame, face), 1);
    }
    if (k < POPULATIONS)
        store(value, place + offset, 1);
}
#endif
