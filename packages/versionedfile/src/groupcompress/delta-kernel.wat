;; `runDelta` of delta.ts, for a block that lies at the start of the memory.
;; After a change, run `node scripts/assemble-kernel.js`.
(module
  (import "host" "memory" (memory 0))

  ;; Runs the instructions from $at to $end. Gives 1 if they copy only from before $sourceLength and
  ;; make $size bytes. Unless $out is 0, the text goes there, and up to 15 bytes past its end change.
  (func (export "run")
    (param $at i32) (param $end i32) (param $sourceLength i32) (param $size i32) (param $out i32)
    (result i32)
    (local $code i32) (local $from i32) (local $length i32) (local $done i32)
    (block $unsound
      (loop $next
        (if (i32.ge_u (local.get $at) (local.get $end))
          (then (return (i32.eqz (local.get $size)))))
        (local.set $code (i32.load8_u (local.get $at)))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))

        (if (i32.le_u (local.get $code) (i32.const 0x7f))
          (then
            (br_if $unsound (i32.eqz (local.get $code)))
            (local.set $from (local.get $at))
            (local.set $length (local.get $code))
            (local.set $at (i32.add (local.get $at) (local.get $code))))
          (else
            (local.set $from (i32.const 0))
            (local.set $length (i32.const 0))
            (if (i32.and (local.get $code) (i32.const 1)) (then
              (local.set $from (i32.load8_u (local.get $at)))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (if (i32.and (local.get $code) (i32.const 2)) (then
              (local.set $from (i32.or (local.get $from) (i32.shl (i32.load8_u (local.get $at)) (i32.const 8))))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (if (i32.and (local.get $code) (i32.const 4)) (then
              (local.set $from (i32.or (local.get $from) (i32.shl (i32.load8_u (local.get $at)) (i32.const 16))))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (if (i32.and (local.get $code) (i32.const 8)) (then
              (local.set $from (i32.or (local.get $from) (i32.shl (i32.load8_u (local.get $at)) (i32.const 24))))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (if (i32.and (local.get $code) (i32.const 16)) (then
              (local.set $length (i32.load8_u (local.get $at)))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (if (i32.and (local.get $code) (i32.const 32)) (then
              (local.set $length (i32.or (local.get $length) (i32.shl (i32.load8_u (local.get $at)) (i32.const 8))))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (if (i32.and (local.get $code) (i32.const 64)) (then
              (local.set $length (i32.or (local.get $length) (i32.shl (i32.load8_u (local.get $at)) (i32.const 16))))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (if (i32.eqz (local.get $length)) (then (local.set $length (i32.const 0x10000))))
            ;; Two tests, since the sum of offset and length could wrap around.
            (br_if $unsound (i32.gt_u (local.get $from) (local.get $sourceLength)))
            (br_if $unsound (i32.gt_u (local.get $length) (i32.sub (local.get $sourceLength) (local.get $from))))))

        (br_if $unsound (i32.gt_u (local.get $at) (local.get $end)))
        (br_if $unsound (i32.gt_u (local.get $length) (local.get $size)))
        (local.set $size (i32.sub (local.get $size) (local.get $length)))
        (br_if $next (i32.eqz (local.get $out)))

        ;; Most runs are short, and for those, whole words are faster than a call.
        (if (i32.gt_u (local.get $length) (i32.const 256))
          (then (memory.copy (local.get $out) (local.get $from) (local.get $length)))
          (else
            (local.set $done (i32.const 0))
            (loop $words
              (i64.store (i32.add (local.get $out) (local.get $done))
                (i64.load (i32.add (local.get $from) (local.get $done))))
              (i64.store offset=8 (i32.add (local.get $out) (local.get $done))
                (i64.load offset=8 (i32.add (local.get $from) (local.get $done))))
              (local.set $done (i32.add (local.get $done) (i32.const 16)))
              (br_if $words (i32.lt_u (local.get $done) (local.get $length))))))
        (local.set $out (i32.add (local.get $out) (local.get $length)))
        (br $next)))
    (i32.const 0)))
