// SPDX-License-Identifier: MIT
// Each line that is marked must be reported, and no other.
pragma solidity >=0.8.0;

contract Vault {
    mapping(address => uint) balances;

    function withdraw(uint amount) public {
        uint before = balances[msg.sender];
        require(amount <= before);
        balances[msg.sender] = before - amount;
        assert(balances[msg.sender] <= before);
        assert(balances[msg.sender] < before); // fails
    }

    function mask(uint8 x) public pure {
        assert(x & 3 <= 3);
        assert(x | 1 > x); // fails
    }
}
