uint ballot_highest(uvec4 ballot) {
    int word = ballot.w != 0u ? 3 : ballot.z != 0u ? 2 : ballot.y != 0u ? 1 : 0;
    return uint(32 * word + int(findMSB(ballot[word])));
}
