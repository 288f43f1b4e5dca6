; Reading resumes after the faulty command, and runs nothing inside it.
(frobnicate (assert false))
(set-info :note {(assert false)})
(set-info :note 12ab))
stray
(check-sat)
(assert (and true
  (or false true)
(check-sat)
