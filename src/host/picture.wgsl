#import bevy_core_pipeline::fullscreen_vertex_shader::FullscreenVertexOutput

@group(0) @binding(0) var picture: texture_2d<f32>;
// The start and the size of what is shown, as shares of the whole.
@group(0) @binding(1) var<uniform> part: vec4<f32>;

// Averages the texels under this pixel, each by the share of it that is covered. A plain
// bilinear sample skips texels when shrinking by more than half, and thin lines then shimmer.
@fragment
fn fragment(in: FullscreenVertexOutput) -> @location(0) vec4<f32> {
    let size = vec2<f32>(textureDimensions(picture));
    let centre = (part.xy + in.uv * part.zw) * size;
    let reach = clamp(fwidth(centre), vec2(0.01), vec2(24.0)) * 0.499;
    if all(abs(reach - 0.499) < vec2(0.002)) {
        return vec4(textureLoad(picture, vec2<i32>(min(centre, size - 1.0)), 0).rgb, 1.0);
    }
    let low = max(centre - reach, vec2(0.0));
    let high = min(centre + reach, size);

    var sum = vec3(0.0);
    var weight = 0.0;
    for (var y = floor(low.y); y < high.y; y += 1.0) {
        for (var x = floor(low.x); x < high.x; x += 1.0) {
            let texel = vec2(x, y);
            let overlap = min(high, texel + 1.0) - max(low, texel);
            let share = overlap.x * overlap.y;
            sum += textureLoad(picture, vec2<i32>(texel), 0).rgb * share;
            weight += share;
        }
    }
    // Opaque, as a window is, whatever alpha the game left behind.
    return vec4(sum / max(weight, 1e-6), 1.0);
}
