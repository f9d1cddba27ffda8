// The primitives that the last stage before the rasterizer has left in the scratch buffer.
// Defined before this file: RECORDS, STRIDE and CORNERS; after a geometry shader MAX_VERTICES, and after an evaluation
// shader IS_TESSELLATED.
struct Primitive {
    // The first word of the record of each corner, and of the provoking vertex.
    ivec3 corners;
    int provoking;
    // -1 if there is no primitive in this place.
    int stream;
};

int record_of(Primitive primitive, int corner) {
    return corner == 0 ? primitive.corners.x : (corner == 1 ? primitive.corners.y : primitive.corners.z);
}

Primitive find_primitive(int place) {
    int corners = CORNERS;
#if defined(MAX_VERTICES)
    int per_invocation = max(MAX_VERTICES - corners + 1, 1);
    int first = place / per_invocation * MAX_VERTICES + place % per_invocation;
    int flag = int(scratch.d[RECORDS + (first + corners - 1) * STRIDE]);
    int odd = corners == 3 && (flag & 3) == 2 ? 1 : 0;
    ivec3 own = first + ivec3(odd, 1 - odd, 2);
    int provoking = state.provoking_first == 0 ? first + corners - 1 : first;
    int stream = flag == 0 ? -1 : flag >> 2;
#elif defined(IS_TESSELLATED)
    ivec3 own = place * corners + ivec3(0, 1, 2);
    int provoking = state.provoking_first == 0 ? own.x + corners - 1 : own.x;
    int stream = 0;
#else
    ivec3 own = ivec3(drawn_record(place, 0), drawn_record(place, min(1, corners - 1)), drawn_record(place, corners - 1));
    int taken = provoking_corner(place);
    int provoking = taken == 0 ? own.x : (taken == 1 ? own.y : own.z);
    int stream = is_drawn(place) ? 0 : -1;
#endif
    return Primitive(RECORDS + own * STRIDE, RECORDS + provoking * STRIDE, stream);
}

float read_float(int word) {
    return uintBitsToFloat(scratch.d[word]);
}

vec4 read_vector(int word) {
    return uintBitsToFloat(uvec4(scratch.d[word], scratch.d[word + 1], scratch.d[word + 2], scratch.d[word + 3]));
}
