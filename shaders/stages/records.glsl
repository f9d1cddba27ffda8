// The primitives that the last stage before the rasterizer has left in the scratch buffer.
// Defined before this file: RECORDS, STRIDE, CORNERS, and PLACES, the places for each primitive that enters the stage;
// after a geometry shader MAX_VERTICES, and after an evaluation shader IS_TESSELLATED. POSITION, POINT_SIZE, CLIP_VERTEX,
// CULL_DISTANCE (with CULL_DISTANCES), LAYER, VIEWPORT_INDEX and PRIMITIVE_ID are each the word of the record that has it,
// if one does. FETCHES_RECORDS is for a vertex stage that gets its record as attributes.
#ifdef MAX_VERTICES
#define INVOCATION_PLACES max(MAX_VERTICES - CORNERS + 1, 1)
#else
#define INVOCATION_PLACES 1
#endif

#ifdef FETCHES_RECORDS
uint fetched[STRIDE];
#endif

struct Primitive {
    // The first word of the record of each corner, and of the provoking vertex.
    ivec3 corners;
    int provoking;
    // -1 if there is no primitive in this place, and -2 if there is none in the rest of its invocation's places either.
    int stream;
};

int record_of(Primitive primitive, int corner) {
    return corner == 0 ? primitive.corners.x : (corner == 1 ? primitive.corners.y : primitive.corners.z);
}

int place_count() {
    return PLACES * (state.mode == PATCHES ? tessellated_primitives() : state.primitives_per_instance * state.instance_count);
}

Primitive find_primitive(int place) {
    int corners = CORNERS;
#if defined(MAX_VERTICES)
    int first = place + place / INVOCATION_PLACES * (MAX_VERTICES - INVOCATION_PLACES);
#ifdef FETCHES_RECORDS
    int flag = int(fetched[0]);
#else
    int flag = int(scratch.d[RECORDS + (first + corners - 1) * STRIDE]);
#endif
    int odd = corners == 3 && (flag & 3) == 2 ? 1 : 0;
    ivec3 own = first + ivec3(odd, 1 - odd, 2);
    int provoking = state.provoking_first == 0 ? first + corners - 1 : first;
    int stream = flag == 0 ? -1 : (flag == int(NO_MORE_PRIMITIVES) ? -2 : flag >> 2);
#elif defined(IS_TESSELLATED)
    ivec3 own = ivec3(tessellated_record(place, 0, corners));
    if (corners > 1) own.yz = ivec2(tessellated_record(place, 1, corners));
    if (corners > 2) own.z = tessellated_record(place, 2, corners);
    int provoking = state.provoking_first == 0 ? own.z : own.x;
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

// Whether the primitive is drawn into its layer.
bool is_visible(Primitive primitive) {
    bool visible = primitive.stream == 0;
#ifdef VIEWPORT_INDEX
    int viewport = int(scratch.d[primitive.provoking + VIEWPORT_INDEX]);
    visible = visible && (state.viewport_index < 0 || state.viewport_index == viewport);
#endif
#ifdef CULL_DISTANCE
    for (int plane = 0; plane < CULL_DISTANCES; plane++) {
        bool is_outside = true;
        for (int corner = 0; corner < 3; corner++) {
            int record = record_of(primitive, min(corner, CORNERS - 1));
            is_outside = is_outside && read_float(record + CULL_DISTANCE + plane) < 0.0;
        }
        visible = visible && !is_outside;
    }
#endif
    return visible;
}

int layer_of(Primitive primitive) {
#ifdef LAYER
    return int(scratch.d[primitive.provoking + LAYER]);
#else
    return 0;
#endif
}
